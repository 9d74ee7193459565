"""The graph of a timed trial: hunger through each stage of each cycle, above the kills so far."""

from dataclasses import dataclass, replace
from typing import Any

from crawling.basics.declare import SMALLEST
from crawling.graphs import kinds
from crawling.graphs.graph import Curve, Graph, Table
from crawling.options import Point, Setup
from crawling.responses.holling.stages import Stage, hunger_along
from crawling.responses.trial import Design, State

KILLS_LABEL, HUNGER_LABEL = "Prey killed, KILLS", "Hunger, H (g)"
PIECES = 200  # the fewest straight pieces across the graph, so that a long fast shows its curve
THRESHOLD_HUES = {"HTP": None, "HTC": 5, "HTE": 6}  # grey, sky blue and black
TRIAL_HUES = 7  # as many as there are colours


@dataclass(frozen=True, kw_only=True)
class Look:
    label: str
    style: str
    hue: int


# Styles as well as colours tell them apart. A pursuit is most often too short to see as a line.
LOOKS = {
    Stage.PAUSE: Look(label="digestive pause", style="dashed", hue=3),
    Stage.SEARCH: Look(label="search", style="line", hue=2),
    Stage.PURSUIT: Look(label="pursuit", style="dots", hue=6),
    Stage.EATING: Look(label="eating", style="line", hue=1),
}


def new_graph() -> Graph:
    return Graph(
        kind=kinds.TRIAL, heading=kinds.TRIAL.heading, x_label="Time (h)", y_labels=[KILLS_LABEL]
    )


class TrialChart:
    """One trial on a graph, which grows a point at a time."""

    def __init__(self, design: Design) -> None:
        self._hours = design.hours
        self._most_hunger = SMALLEST
        # The columns of the curves in the upper panel. They fill only for Holling's predator.
        self._stages: dict[Stage, Table] = {stage: {"TIME": [], stage.name: []} for stage in Stage}
        self._thresholds: dict[str, Table] = {
            name: {"TIME": [], name: []} for name in THRESHOLD_HUES
        }

    def add_curve(self, graph: Graph, setup: Setup, first: Point) -> Curve:
        """Add the curve of kills for the graph's last step, with no points yet."""
        step, feeder = len(graph.steps) - 1, first.carried.state.feeder
        # A hoarded prey counts bit by bit, for it is eaten long after it is killed.
        one_at_a_time = feeder.has_cycles and feeder.parameters.NWST <= 0
        curve = Curve(
            step=step,
            x="TIME",
            y="KILLS",
            columns={name: [] for name in first.row},
            style="steps" if one_at_a_time else "line",
            panel=len(graph.y_labels) - 1,
            hue=step % TRIAL_HUES,
        )
        graph.curves.append(curve)
        return curve

    def record(self, curve: Curve, point: Point) -> None:
        """Add a point to the curve of kills, and the step that led to it to those of hunger."""
        columns, state = curve.columns, point.carried.state
        for name in point.row:
            if name not in columns:  # MODEL became HOLLING at a pause
                columns[name] = [None for _ in columns["TIME"]]
        for name, cells in columns.items():
            cells.append(point.row.get(name))
        if state.conditions:
            self._most_hunger = max(self._most_hunger, state.conditions.predator.HK)
            self._record_stages(state)
            self._record_thresholds(state)

    def _record_stages(self, state: State) -> None:
        start = state.hours_before
        for stretch in state.stretches:
            times, hungers = hunger_along(
                state.feeder.parameters, stretch, start=start, spacing=self._hours / PIECES
            )
            start = times[-1]
            all_times, all_hungers = self._stages[stretch.stage].values()
            all_times += (*times, start)
            all_hungers += (*hungers, None)  # a gap until this stage comes round again

    def _record_thresholds(self, state: State) -> None:
        """Each is a level line to the end of the trial, with a step wherever it was changed."""
        for name, columns in self._thresholds.items():
            times, levels = columns.values()
            level = getattr(state.conditions, name)
            if not levels or levels[-1] != level:
                if times:
                    times[-1] = state.hours_before
                times += (state.hours_before, self._hours)
                levels += (level, level)

    def redraw(self, graph: Graph, curve: Curve, setup: Setup) -> None:
        """Bring the panels, the axes and the looks of the curves up to date."""
        has_hunger = bool(self._thresholds["HTP"]["TIME"])
        is_drawn = any(_is_hunger(each) and each.step == curve.step for each in graph.curves)
        if has_hunger and not is_drawn:
            _add_hunger_panel(graph, curve)
            graph.curves += self._hunger_curves(curve.step)
        _, longest, _, highest = graph.box or [0.0, 0.0, 0.0, 0.0]
        graph.box = [0.0, max(longest, self._hours), 0.0, max(highest, self._most_hunger)]
        graph.curves[:] = [_styled(each, graph) for each in graph.curves]

    def _hunger_curves(self, step: int) -> list[Curve]:
        """A curve for each stage and each threshold, which `_styled` then labels and colours."""
        shared: dict[str, Any] = {"step": step, "x": "TIME", "table": "HUNGER", "fixed_label": True}
        stages = [
            Curve(y=stage.name, columns=columns, style=LOOKS[stage].style, **shared)
            for stage, columns in self._stages.items()
        ]
        thresholds = [
            Curve(y=name, columns=columns, style="guide", **shared)
            for name, columns in self._thresholds.items()
        ]
        return thresholds + stages  # so that the hunger is drawn over a threshold that it hugs


def _is_hunger(curve: Curve) -> bool:
    return curve.table == "HUNGER"


def _add_hunger_panel(graph: Graph, growing: Curve) -> None:
    """Move the kills down to a second panel, unless they are there already."""
    if HUNGER_LABEL in graph.y_labels:
        return
    graph.y_labels = [HUNGER_LABEL, KILLS_LABEL]
    growing.panel = 1
    graph.curves[:] = [each if each is growing else replace(each, panel=1) for each in graph.curves]
    if "Y" in graph.axes:  # what the user chose for the axis of the kills moves with it
        graph.axes["Y2"] = graph.axes.pop("Y")


def _styled(curve: Curve, graph: Graph) -> Curve:
    """A curve of hunger with its label and colour. One that is never reached has no label.

    With one trial on the graph, colours tell the stages apart. With several, they tell the trials.
    """
    if not _is_hunger(curve):
        return curve
    if curve.y in THRESHOLD_HUES:
        equal = [
            each.y
            for each in graph.curves
            if each.step == curve.step and each.columns.get(each.y) == curve.columns[curve.y]
            if each.y in THRESHOLD_HUES
        ]
        return replace(curve, label=f"threshold {' = '.join(equal)}", hue=THRESHOLD_HUES[equal[0]])
    look = LOOKS[Stage[curve.y]]
    label = look.label if curve.columns["TIME"] else ""
    if len(graph.steps) == 1:
        return replace(curve, label=label, hue=look.hue)
    # In one colour, eating would look like search.
    style = "guide" if Stage[curve.y] is Stage.EATING else look.style
    return replace(curve, label=label, hue=curve.step % TRIAL_HUES, style=style)
