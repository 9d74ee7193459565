"""A heading, and a short legend that says what differs between the parts of a graph."""

from dataclasses import dataclass, field
from typing import Any

from crawling.basics.declare import Scalar, Value, Variable, declared_in
from crawling.basics.text import exactly, listed, rounded
from crawling.common.listing import name_in
from crawling.common.presets import system_name
from crawling.common.variables import ALIASES, DEFAULTS, INPUTS, OWNERS, VARIABLES, why_ignored
from crawling.graphs.graph import Curve, Graph, Mark
from crawling.graphs.kinds import PHASE, TRIAL, Kind
from crawling.graphs.traces import FRAME, MOST_NAMED, changed_parameters
from crawling.graphs.views import shown_curves, view_of
from crawling.options import SEASON_RESULTS
from crawling.population.noise import Noise
from crawling.population.parameters import Breeding, Competition
from crawling.population.treatments import Treatments
from crawling.responses import MODELS
from crawling.responses.interference import Interference
from crawling.tasks.axis_labels import axis_label, index_label


@dataclass(frozen=True, kw_only=True)
class Part:
    """A curve, a region or a mark, with the inputs that bear on it."""

    model: str
    system: str  # a preset's name, or else the model's
    inputs: dict[str, Scalar]
    later: list[tuple[str, Scalar]] = field(default_factory=list)  # as SET at its pauses


def relabel(graph: Graph) -> Graph:
    """Bring the labels up to date with the steps, and return the same graph."""
    if graph.kind.scope is None:
        return graph
    curves = {number: each for number, each in shown_curves(graph).items() if not each.fixed_label}
    overlays = [each for each in shown_curves(graph).values() if each.fixed_label]
    # Isoclines and attractors. Counts owe nothing to the inputs.
    overlays = [each for each in overlays if graph.kind == PHASE and each.style != "counts"]
    others = [curve.step for curve in overlays]
    others += [graph.region.step] if graph.region else []
    others += [mark.step for mark in graph.marks]
    parts = [_part(graph, curve.step, is_run=True) for curve in curves.values()]
    parts += [_part(graph, step, is_run=False) for step in others]
    notes = iter(_notes(parts, several_curves=len(curves) > 1))
    on_y_axis = list(dict.fromkeys(curve.y for curve in curves.values()))

    for curve in graph.curves:
        if curve.removed:  # so that what is stored does not depend on when it was removed
            curve.label = curve.label if curve.fixed_label else ""
            curve.note = ""
    _label_curves(curves, [next(notes) for _ in curves], name_y=len(on_y_axis) > 1)
    for curve in overlays:
        curve.note = next(notes)
    if graph.region:
        graph.region.label = next(notes)
    _label_marks(graph.marks, list(notes))

    graph.heading = _heading(graph, parts or [_part(graph, -1, is_run=False)], on_y_axis)
    are_declared = all(name_in(name) in VARIABLES or name in ALIASES for name in on_y_axis)
    if on_y_axis and are_declared and len(graph.y_labels) == 1 and not graph.kind.own_y_labels:
        graph.y_labels = [axis_label(*on_y_axis)]
        if graph.kind.discrete:
            graph.x_label = index_label(*on_y_axis)
    return graph


def _part(graph: Graph, at: int, *, is_run: bool) -> Part:
    step = graph.steps[at]
    values = DEFAULTS | step.inputs  # an array is at its default here, which does not matter
    # An older step, or one in continuous time, does not list all the inputs of a season.
    unlisted = {each.name: values[each.name] for each in declared_in(Competition)}
    inputs: dict[str, Any] = {
        label: value
        for label, value in (step.inputs | unlisted).items()
        if bears(INPUTS[name_in(label)], values, kind=graph.kind, is_run=is_run)
    }
    if graph.kind == TRIAL:
        keys = dict(word.split("=", 1) for word in step.command.split() if "=" in word)
        inputs["ARENA"] = keys.get("ARENA", "none")
        inputs["hours"] = step.command.split()[1]
    changes = step.changes if is_run else []
    return Part(
        model=str(values["MODEL"]),
        system=system_name(values),
        inputs=inputs,
        later=[
            (label, each.inputs[label])
            for each in changes
            for label in changed_parameters(graph, each)
        ],
    )


def bears(variable: Variable, values: dict[str, Value], *, kind: Kind, is_run: bool) -> bool:
    """Whether an input could have made a difference to what a step drew."""
    name, is_trajectory = variable.name, kind == PHASE and is_run
    if kind != PHASE:  # options 2 to 4 describe a season, whatever BREED is
        values = values | {"BREED": "SEASONAL"}
        if variable.group in (Breeding.group, "HARVEST"):
            return False
    if name in ("MODEL", "YVAR", "DICHL", kind.x_input) or why_ignored(variable, values):
        return False
    if name == "PER":
        return True
    if variable.group == Noise.group:
        is_noisy = bool(values["NOISE"] or values["PNOISE"])
        return is_trajectory and (name != "SEED" or is_noisy)
    if variable.group == Treatments.group:
        return is_trajectory
    if kind == PHASE:
        return is_trajectory or name not in ("TANO", "P")
    among_rivals = kind.scope == "response"
    if kind.scope == "season" or (among_rivals and name_in(str(values["YVAR"])) in SEASON_RESULTS):
        return True
    # The rest show feeding alone, and only option 1 has other predators about.
    interferes = among_rivals and values["INTERFERE"] != "NONE"
    if name == "P":
        model = MODELS[str(values["MODEL"])]
        return interferes or model.sees_predators(model.record(values))
    if variable.group == Interference.group:
        return interferes or (among_rivals and name == "INTERFERE")
    return name in OWNERS or name == "TANO" or (name in FRAME and kind != TRIAL)


def _notes(parts: list[Part], *, several_curves: bool) -> list[str]:
    """For each part, its model if there are several, and the inputs that set it apart."""
    names = _model_names(parts)
    changed_to = {value for part in parts for label, value in part.later if label == "MODEL"}
    several_models = len(names.keys() | changed_to) > 1
    any_preset = any(model != name for model, name in names.items())
    # A model's own variables are only compared among its parts, and so are all of a preset's.
    shared = {
        label: found for label, found in _values(parts).items() if name_in(label) not in OWNERS
    }
    notes: dict[int, list[str]] = {}
    for model, name in names.items():
        own = {at: part for at, part in enumerate(parts) if part.model == model}
        seen = _values(list(own.values())) | ({} if any_preset else shared)
        differing = [label for label, found in seen.items() if len(found) > 1]
        labels = [label for label in differing if name_in(label) not in FRAME]
        if not labels and several_curves and len(own) > 1:  # a region's own grid is no news
            labels = differing
        shown = _fewest(labels, list(own.values())) if len(labels) > MOST_NAMED else labels
        for at, part in own.items():
            settings = _settings(part, differing=labels, shown=shown, seen=seen)
            notes[at] = [name, *settings] if several_models else settings
    return [", ".join(notes[at]) for at in range(len(parts))]


def _settings(
    part: Part, *, differing: list[str], shown: list[str], seen: dict[str, set[Scalar]]
) -> list[str]:
    """The part's values of the inputs that are `shown`, and dots if others differ too."""
    its_own = [label for label in differing if label in part.inputs]
    settings = [
        _setting(label, part.inputs[label], seen[label]) for label in its_own if label in shown
    ]
    return settings if len(settings) == len(its_own) else [*settings, "..."]


def _model_names(parts: list[Part]) -> dict[str, str]:
    """Each model goes by the name of a preset, if all its parts are of that one."""
    systems: dict[str, set[str]] = {}
    for part in parts:
        systems.setdefault(part.model, set()).add(part.system)
    return {model: names.pop() if len(names) == 1 else model for model, names in systems.items()}


def _values(parts: list[Part]) -> dict[str, set[Scalar]]:
    """Every value that each input has among the parts."""
    seen: dict[str, set[Scalar]] = {}
    for part in parts:
        for label, value in [*part.inputs.items(), *part.later]:
            seen.setdefault(label, set()).add(value)
    return seen


def _fewest(labels: list[str], parts: list[Part]) -> list[str]:
    """Of too many inputs to list, the first one, and those that tell further parts apart."""

    def kinds(chosen: list[str]) -> int:
        return len({tuple(part.inputs.get(label) for label in chosen) for part in parts})

    # One that every part has comes first, or an isocline would be left with only the dots.
    labels = sorted(labels, key=lambda label: any(label not in part.inputs for part in parts))
    chosen = labels[:1]
    for label in labels[1:]:
        if len(chosen) < MOST_NAMED and kinds([*chosen, label]) > kinds(chosen):
            chosen.append(label)
    return chosen


def _setting(label: str, value: Scalar, among: set[Scalar]) -> str:
    """Values that rounding would make alike are written in full."""
    rounding_will_do = len(set(map(rounded, among))) == len(among)
    return f"{label} = {rounded(value) if rounding_will_do else exactly(value)}"


def _label_curves(curves: dict[int, Curve], notes: list[str], *, name_y: bool) -> None:
    taken = set()
    for (number, curve), note in zip(curves.items(), notes, strict=True):
        label = note
        if name_y:
            label = f"{curve.y}: {note}" if note else curve.y
        if label in taken or (not label and len(curves) > 1):
            label = f"{label}, curve {number}" if label else f"curve {number}"
        curve.label = label
        taken.add(label)


def _label_marks(marks: list[Mark], notes: list[str]) -> None:
    """One EQUILIBRIUM made them all, so only the last kind of point says from which inputs."""
    for mark, note in zip(marks, notes, strict=True):
        mark.label = _kind_of(mark)
        if note and mark.label == _kind_of(marks[-1]):
            mark.label += f" ({note})"


def _kind_of(mark: Mark) -> str:
    if not mark.x and not mark.y:
        return f"no animals: {mark.kind}"
    return "saddle point" if mark.kind == "saddle" else f"{mark.kind} equilibrium"


def _shows_prey_alone(graph: Graph) -> bool:
    """A region, isoclines and equilibria are about predators at any density, whatever P is."""
    curves = shown_curves(graph).values()
    if not curves or graph.region or any(mark.y for mark in graph.marks):
        return False
    return not any(any(curve.columns.get("P") or [1]) for curve in curves)


def _heading(graph: Graph, parts: list[Part], on_y_axis: list[str]) -> str:
    heading = graph.kind.heading
    if all(step.name == "OBSERVED" for step in graph.steps):
        return "Observed counts"  # a species that was not counted may still have been there
    if graph.kind == PHASE and _shows_prey_alone(graph):
        return "Prey with no predator"
    if graph.kind == PHASE and view_of(graph) != "PHASE":
        heading = "Prey and predators"
    elif graph.kind.discrete:
        heading = listed(list(dict.fromkeys(map(name_in, on_y_axis))))
        densities = {part.inputs.get("TANO", "") for part in parts}
        if len(densities) == 1:
            heading += f" at TANO = {rounded(densities.pop())}"
    names = list(_model_names(parts).values())
    changes_model = any(label == "MODEL" for part in parts for label, _ in part.later)
    return f"{heading}, {names[0]} model" if len(names) == 1 and not changes_model else heading
