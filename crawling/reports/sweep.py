"""What is said after a sweep: where the system tips, and how BASIN changes."""

from crawling.analysis.region import SLIDING
from crawling.analysis.sweep import SMALL_BASIN, Sweep, Tip
from crawling.basics.text import rounded
from crawling.common.block import Block
from crawling.population.generation import Fate
from crawling.reports.layout import Paragraph
from crawling.reports.phase import SMOOTHED

LOSSES = {
    Fate.NONE: "both die out",
    Fate.PREY: "the predator dies out",
    Fate.UNBOUNDED: "growth is unbounded",
}
MOST_CROSSINGS = 2  # of SMALL_BASIN that are named


def sweep_report(found: Sweep, name: str, block: Block) -> list[Paragraph]:
    """`name` is the input that was swept, and `block` holds the others."""
    start = ", ".join(
        f"{each} = {rounded(block.inputs[each])}" for each in ("TANO", "P") if each != name
    )
    report: list[Paragraph] = [
        *_stability(found, name),
        *_collapses(found, name, start),
        _basin(found, name),
    ]
    if found.sliding >= SLIDING:
        report.append(
            f"Where BASIN is largest, about {found.sliding:.0%} of it is still sliding towards "
            "extinction; raise NGEN."
        )
    if found.ragged:
        report.append(SMOOTHED)
    return report


def beyond(tip: Tip, name: str) -> str:
    """The side on which something fails, such as "above SPR = 0.0037"."""
    side = "above" if tip.lost_above else "below"
    return f"{side} {name} = {rounded(tip.value, 4)}"


def _stability(found: Sweep, name: str) -> list[str]:
    if found.destabilised:
        return [
            f"The equilibrium loses stability {beyond(tip, name)}." for tip in found.destabilised
        ]
    kinds = {"stable" if each.kind == "stable" else "not stable" for each in found.points if each}
    if not kinds:
        return ["No coexistence point was found in this range."]
    where = "throughout" if all(found.points) else "wherever one was found"
    return [f"The equilibrium is {' or '.join(sorted(kinds))} {where}."]


def _collapses(found: Sweep, name: str, start: str) -> list[str]:
    if not found.collapsed:
        if found.settled[0].fate == Fate.BOTH:
            return [f"From {start}, both species persist throughout."]
        return [f"From {start}, the two never both persist."]
    sentences = []
    for tip in found.collapsed:
        where, loss = beyond(tip, name), LOSSES[tip.fate]
        if tip.start_only:
            sentences.append(
                f"From {start} {loss} {where}, though the equilibrium is stable there."
            )
        else:
            sentences.append(f"The system collapses {where}, starting from {start}: {loss}.")
    return sentences


def _basin(found: Sweep, name: str) -> str:
    values, largest = found.values, max(found.basins)
    if min(found.basins) == largest:
        return f"BASIN is {largest:.1%} throughout."
    best = values[found.basins.index(largest)]
    clauses = [f"BASIN is largest, {largest:.1%}, at {name} = {rounded(best, 4)}"]
    for crossing in found.basin_crossings[:MOST_CROSSINGS]:
        verb = "falls below" if crossing.lost_above else "rises above"
        after = values[values.index(crossing.value) + 1]
        clauses.append(
            f"it {verb} {SMALL_BASIN:.0%} between {rounded(crossing.value, 4)} and "
            f"{rounded(after, 4)}"
        )
    return "; ".join(clauses) + "."
