"""What is said after a sweep: where the system tips, and how BASIN changes."""

from dataclasses import replace

from crawling.analysis.longrun.attractor import Regime
from crawling.analysis.longrun.spans import Span
from crawling.analysis.longrun.sweep import SMALL_BASIN, Sweep
from crawling.analysis.longrun.tips import MOST_TIPS, Collapse, Tip
from crawling.analysis.phase.equilibria import Stability
from crawling.basics.text import counted, listed, rounded
from crawling.common.block import Block
from crawling.dynamics.interface import Fate
from crawling.tasks.clock_words import length
from crawling.tasks.layout import Answer, Lines, Paragraph, aligned
from crawling.tasks.longrun.report import outcome_name, start_of
from crawling.tasks.phase.report import caveats, outlook_report

LOSSES = {
    Fate.NONE: "both die out",
    Fate.PREDATORS: "the prey dies out",
    Fate.PREY: "the predator dies out",
    Fate.UNBOUNDED: "a population passes the density limit",
}
MOST_CROSSINGS = 2  # of SMALL_BASIN that are named
MOST_SPANS = 14
ALSO = {
    Regime.CYCLE: "cycles",
    Regime.QUASIPERIODIC: "quasiperiodic swings",
    Regime.CHAOS: "chaos",
    Regime.UNDECIDED: "undecided values",
}


def sweep_report(found: Sweep, name: str, block: Block) -> list[Paragraph]:
    """`name` is the input that was swept, and `block` holds the others."""
    report, clock = _spans(found, name, start_of(block, name)), found.dynamics.clock
    if found.has_predators:
        for sentences_on in (_invasions, _stability, _bistability, _collapses):
            report += map(Answer, sentences_on(found, name))
        report.append(_basin(found, name))
        if found.several_points:
            report.append("Where there are several coexistence points, the most stable is shown.")
        if doubts := " ".join(outlook_report(found.outlook)):
            report.append(f"Where BASIN is largest, {doubts[0].lower()}{doubts[1:]}")
        elif found.basin_counts_declines:
            one_run = length(block.setup().space.duration(clock), clock)
            report.append(f"BASIN is judged after {one_run}, so it counts slow extinctions too.")
    return report + caveats(found.caveats)


def _spans(found: Sweep, name: str, start: str) -> list[Paragraph]:
    spans = found.spans
    digits = _digits(found.orbit_values)
    rows = []
    for span in spans[:MOST_SPANS]:
        ends = dict.fromkeys(rounded(value, digits) for value in (span.low, span.high))
        rows.append([" to ".join(ends), _behaviour(span)])
    lines = aligned(rows, word_columns=2)
    if len(spans) > MOST_SPANS:
        lines.append(f"and {len(spans) - MOST_SPANS} more: see the table REGIMES")
    return [
        f"The long run from {start}, at {len(found.orbit_values)} values of {name}:",
        Lines(["  " + line for line in lines]),
    ]


def _digits(values: list[float]) -> int:
    """Four, or as many more as it takes to tell the values apart."""
    for digits in range(4, 17):
        if len({rounded(value, digits) for value in values}) == len(values):
            break
    return digits


def _behaviour(span: Span) -> str:
    words = outcome_name(*span.behaviour)
    others = [
        f"other {ALSO[regime]}" if regime is span.behaviour.regime else ALSO[regime]
        for regime in ALSO
        if regime in span.others
    ]
    return f"{words}; in places {listed(others)}" if others else words


def beyond(tip: Tip, name: str) -> str:
    """The side on which something fails, such as "above SPR = 0.0037"."""
    side = "above" if tip.lost_above else "below"
    return f"{side} {name} = {rounded(tip.value, 4)}"


def within(tip: Tip, name: str) -> str:
    """The side on which it holds."""
    return beyond(replace(tip, lost_above=not tip.lost_above), name)


def _invasions(found: Sweep, name: str) -> list[str]:
    return [f"The predator can invade {within(tip, name)}." for tip in found.invasions]


def _stability(found: Sweep, name: str) -> list[str]:
    if found.destabilised:
        return [
            f"Cycles begin {beyond(tip, name)}, where the equilibrium loses stability."
            if tip.starts_cycles
            else f"The equilibrium loses stability {beyond(tip, name)}."
            for tip in found.destabilised
        ]
    points = [point for point in found.points if point]
    if points and all(point.kind is Stability.NEUTRAL for point in points):
        return ["The equilibrium is neutral: nothing undoes a disturbance."]
    kinds = {"stable" if point.kind is Stability.STABLE else "not stable" for point in points}
    if not kinds:
        return ["No coexistence point was found in this range."]
    if kinds == {"not stable"}:
        return ["No stable equilibrium of both species was found in this range."]
    where = "throughout" if all(found.points) else "wherever one was found"
    return [f"The equilibrium is {' or '.join(sorted(kinds))} {where}."]


def _bistability(found: Sweep, name: str) -> list[str]:
    if not found.bistable:
        return []
    low, high = (rounded(value, 4) for value in (found.bistable[0], found.bistable[-1]))
    where = f"at {name} = {low}" if low == high else f"at values of {name} from {low} to {high}"
    return [f"More than one equilibrium is stable {where}, so the start matters there."]


def _collapses(found: Sweep, name: str) -> list[str]:
    sentences = [_collapse(each, name) for each in found.further_collapses[:MOST_TIPS]]
    if len(found.further_collapses) > MOST_TIPS:
        more = counted(len(found.further_collapses) - MOST_TIPS, "more time")
        sentences.append(f"Coexistence and collapse change places {more}.")
    if all(orbit.coexists for orbit in found.orbits):
        sentences.append("Both species persist throughout.")
    elif all(orbit.fate is not Fate.BOTH for orbit in found.orbits):
        sentences.append("The two never both persist.")
    return sentences


def _collapse(collapse: Collapse, name: str) -> str:
    where, loss = beyond(collapse, name), LOSSES[collapse.fate]
    if not collapse.to_the_end:
        where = f"just {where}"
    if collapse.start_only:
        sentence = f"From this start {loss} {where}, though the equilibrium is stable there."
    elif collapse.fate is not Fate.NONE:
        sentence = f"From this start {loss} {where}."
    else:
        sentence = f"The system collapses {where}, from this start: {loss}."
    if collapse.undecided_from is not None:
        kept = rounded(collapse.undecided_from, 4)
        sentence += f" Both last at {kept}, and between the two values the long run is undecided."
    return sentence


def _basin(found: Sweep, name: str) -> str:
    values, largest = found.values, max(found.basins)
    if f"{min(found.basins):.1%}" == "100.0%" or min(found.basins) == largest:
        return f"BASIN is {largest:.1%} throughout."
    clauses = [f"BASIN is largest, {largest:.1%}, at {name} = {rounded(found.widest, 4)}"]
    for crossing in found.basin_crossings[:MOST_CROSSINGS]:
        verb = "falls below" if crossing.lost_above else "rises above"
        after = values[values.index(crossing.value) + 1]
        clauses.append(
            f"it {verb} {SMALL_BASIN:.0%} between {rounded(crossing.value, 4)} and "
            f"{rounded(after, 4)}"
        )
    return "; ".join(clauses) + "."
