"""The commands that recompute a graph, whatever the program holds beforehand."""

from collections.abc import Mapping

from crawling.basics.declare import Scalar, Uncertainty
from crawling.basics.text import as_typed, exactly, quote
from crawling.common.listing import name_in
from crawling.graphs.graph import Axis, Graph, Step
from crawling.graphs.views import GENERATIONS
from crawling.options import POPULATIONS


def script(graph: Graph) -> list[str]:
    return commands(graph.steps) + _presentation(graph)


def commands(steps: list[Step]) -> list[str]:
    lines: list[str] = []
    before = None
    for step in steps:
        lines += [*_preparation(step, before), *_run(step)]
        before = step
    return lines


def _preparation(step: Step, before: Step | None) -> list[str]:
    """The lines that take the common block from where the step `before` left it to this step's.

    An input that a step does not list is at its default.
    """
    if before and before.fits:
        # It has changed inputs that no step lists, and PRESET would forget the fit itself.
        unlisted = dict.fromkeys(map(name_in, before.inputs.keys() - step.inputs.keys()))
        reset = [f"RESET {' '.join(sorted(unlisted))}"] if unlisted else []
        return [*reset, *_sets(step.inputs), *_uncertain(step.uncertain, before.uncertain)]
    known = _inputs_after(before) if before else {}
    if not before or known.keys() - step.inputs.keys():
        return ["PRESET MANTID", *_sets(step.inputs), *_uncertain(step.uncertain, {})]
    changed = {label: value for label, value in step.inputs.items() if known.get(label) != value}
    return [*_sets(changed), *_uncertain(step.uncertain, before.uncertain)]


def _inputs_after(step: Step) -> dict[str, Scalar]:
    """A run keeps what was SET at its pauses, but puts the populations back."""
    inputs = dict(step.inputs)
    for change in step.changes:
        inputs |= {label: new for label, new in change.inputs.items() if label not in POPULATIONS}
    return inputs


def _sets(inputs: Mapping[str, Scalar]) -> list[str]:
    return [f"SET {label} = {as_typed(value)}" for label, value in inputs.items()]


def _uncertain(wanted: Mapping[str, Uncertainty], known: Mapping[str, Uncertainty]) -> list[str]:
    """All or none are declared again, as their order decides which random numbers each gets."""
    if list(wanted.items()) == list(known.items()):
        return []
    lines = [f"UNCERTAIN {label} OFF" for label in known]
    return lines + [within.command(label) for label, within in wanted.items()]


def _run(step: Step) -> list[str]:
    """The step's command, with its pauses."""
    pauses = [change.at for change in step.changes]
    if step.stopped_at is not None:
        pauses.append(step.stopped_at)
    lines = [*(f"BREAK {at}" for at in pauses), step.command]
    for change in step.changes:
        lines += [*_sets(change.inputs), "CONTINUE"]
    if step.stopped_at is not None:
        lines.append("CANCEL")
    return lines


def _presentation(graph: Graph) -> list[str]:
    """The user's view, axes, labels and removals."""
    views = [graph.view] if graph.view else []
    # An axis has its stored name in these two views, and another one in TIME.
    if GENERATIONS in graph.axes and graph.view != "BOTH":
        views.insert(0, "BOTH")
    elif graph.axes and graph.view == "TIME":
        views.insert(0, "PHASE")
    lines = [f"VIEW {view}" for view in views[:1]]
    for name, axis in graph.axes.items():
        lines += _axis_lines(name, axis)
    lines += [f"VIEW {view}" for view in views[1:]]
    for number, curve in enumerate(graph.curves, 1):
        if curve.user_label is not None:
            lines.append(f"LABEL {number} {quote(curve.user_label)}")
    if removed := [str(number) for number, each in enumerate(graph.curves, 1) if each.removed]:
        lines.append(f"REMOVE {' '.join(removed)}")
    if not graph.legend:
        lines.append("LEGEND OFF")
    return lines


def _axis_lines(name: str, axis: Axis) -> list[str]:
    words = [exactly(end) for end in axis.limits]
    if axis.log is not None:
        words.insert(0, "LOG" if axis.log else "LINEAR")
    lines = [f"AXIS {name} {' '.join(words)}"] if words else []
    if axis.label is not None:
        lines.append(f"LABEL {name} {quote(axis.label)}")
    return lines
