"""The entries of a legend: one for each look, and no more than can be read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

from crawling.graphs import regions
from crawling.graphs.graph import Mark, Region
from crawling.graphs.traces import Pause, Trace

if TYPE_CHECKING:
    from crawling.graphs.scene import Plot

CROWDED, MOST_KEYS = 8, 16  # entries in a legend
MOST_SHARING = 4  # labels in one entry
BLACK = 6  # the hue of a key that stands for curves of several colours


@dataclass(frozen=True)
class Shade:
    """The cells of a region that have one value."""

    region: Region
    value: int


Sample = Trace | Shade | Mark | Pause | None  # what stands beside a label in the legend
Place = TypeVar("Place", Mark, Pause)


def legend_of(plots: Sequence["Plot"], *, with_facets: bool) -> dict[str, Sample]:
    """Each label, with what stands beside it."""
    drawn = [trace for plot in plots for trace in plot.traces]
    if with_facets:  # whose titles may say all that a label does
        drawn = [each for each in drawn if not (each.facet and each.label.endswith(each.facet))]
    keys: dict[str, Trace] = {}
    for trace in drawn:
        if trace.label and keys.setdefault(trace.label, trace).hue != trace.hue:
            keys[trace.label] = replace(keys[trace.label], hue=BLACK)
    legend: dict[str, Sample] = dict(keys)
    pauses = [pause for plot in plots for pause in plot.pauses]
    legend |= _one_for_each_look(pauses, lambda pause: pause.hue)
    spare = ["start"]  # entries that a crowded legend does without
    if starts := [trace for trace in drawn if trace.style == "start"]:
        legend.setdefault("start", starts[0] if len(starts) == 1 else replace(starts[0], hue=None))
    if region := plots[0].region:
        for value, label in regions.legend_labels(region).items():
            legend[label] = Shade(region, value)
            if regions.is_a_sliver(region, value):
                spare.append(label)
    marks = [mark for mark in plots[0].marks if mark.label and plots[0].shows(mark)]
    elsewhere = {mark.kind for mark in marks if mark.x or mark.y}
    # The origin only needs words of its own where no other point has its mark.
    marks = [mark for mark in marks if mark.x or mark.y != 0 or mark.kind not in elsewhere]
    legend |= _one_for_each_look(marks, lambda mark: (mark.kind, mark.y is None))
    if len(legend) > CROWDED:
        legend = {label: sample for label, sample in legend.items() if label not in spare}
    if len(legend) > MOST_KEYS:
        kept = dict(list(legend.items())[: MOST_KEYS - 1])
        return kept | {f"and {len(legend) - len(kept)} more": None}
    return legend


def _one_for_each_look(places: list[Place], look: Callable[[Place], object]) -> dict[str, Sample]:
    """Marks or pauses that are drawn alike share an entry, which has all their labels."""
    alike: dict[object, dict[str, Sample]] = {}
    for place in places:
        alike.setdefault(look(place), {}).setdefault(place.label, place)
    entries: dict[str, Sample] = {}
    for by_label in alike.values():
        labels = list(by_label)
        if len(labels) > MOST_SHARING:
            labels[MOST_SHARING:] = ["..."]
        entries["; ".join(labels)] = by_label[labels[0]]
    return entries
