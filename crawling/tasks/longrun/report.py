"""What is said after ATTRACTOR and MAP."""

from crawling.analysis.longrun.attractor import Attractor, Regime
from crawling.analysis.longrun.endings import Species
from crawling.analysis.longrun.long_run import LongRun
from crawling.analysis.longrun.regime_map import RegimeMap
from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.text import percent, rounded
from crawling.common.block import Block
from crawling.dynamics.interface import Clock, Fate
from crawling.tasks.clock_words import length, moment, when
from crawling.tasks.layout import Answer, Caution, Lines, Paragraph, aligned
from crawling.tasks.phase.report import caveats
from crawling.tasks.runs.history_report import NO_PREY_LEFT, TRENDS, loss_sentences

FATES = {
    Fate.BOTH: "both species",
    Fate.PREY: "prey alone",
    Fate.PREDATORS: "stocked predators alone",
    Fate.NONE: "both die out",
    Fate.UNBOUNDED: "unbounded growth",
}
STILL_THERE = {
    Fate.BOTH: "Both species are",
    Fate.PREY: "The prey is",
    Fate.PREDATORS: "The stocked predators are",
}


def outcome_name(fate: Fate, regime: Regime, period: float = 0) -> str:
    """A few words for a table or a legend, such as "prey alone, cycle of 4"."""
    if regime is Regime.NONE:
        return FATES[fate]
    if regime is Regime.UNDECIDED and fate is Fate.BOTH:
        return "undecided"
    return f"{FATES[fate]}, {regime_name(regime, period)}"


def regime_name(regime: Regime, period: float = 0) -> str:
    """A period that is a float is in days."""
    if regime is not Regime.CYCLE or not period:
        return regime.name.lower()
    return f"cycle of {length(period, Clock.DAYS) if isinstance(period, float) else period}"


def start_of(block: Block, *varied: str) -> str:
    """Such as "TANO = 2, P = 0.003". A density that was varied is left out."""
    held = [name for name in ("TANO", "P") if name not in varied]
    return ", ".join(f"{name} = {rounded(block.inputs[name])}" for name in held) or "these starts"


def long_run_report(found: LongRun, *, cut_off: bool) -> list[Paragraph]:
    """`cut_off` says that the graph's axes leave out some of the attractor."""
    attractor = found.attractor
    sentences = loss_sentences(found.extinctions, found.lead_up, found.dynamics)
    if attractor.fate is Fate.UNBOUNDED:
        sentences.append(_unbounded(found))
    elif attractor.regime is Regime.UNDECIDED:
        sentences.append(_undecided(attractor))
    elif attractor.lasting:
        sentences += _lasting(attractor)
    elif all(each.species is Species.PREY for each in found.extinctions):
        sentences.append(NO_PREY_LEFT)
    results = [f"FATE = {attractor.fate.name}", f"REGIME = {attractor.regime.name}"]
    if attractor.period:
        results.append(f"PERIOD = {rounded(attractor.period)}")
    if attractor.lyap is not None:
        so_far = "" if attractor.lasting else " so far"
        results.append(f"LYAP = {rounded(attractor.lyap, 3)} per {attractor.clock}{so_far}")
    report: list[Paragraph] = [Answer(" ".join(sentences)), ", ".join(results) + "."]
    if cut_off:
        report.append(Caution("Some or all of it is outside ANOBOX and PBOX, and is not drawn."))
    return report + caveats(found.caveats)


def _unbounded(found: LongRun) -> str:
    limit, attractor = found.dynamics.ceiling, found.attractor
    end = when(attractor.followed, attractor.clock)
    if limit < attractor.prey_range[1] <= DENSITY_LIMIT:
        return (
            f"The prey passes {rounded(limit)} /m² {end}. That is the most that "
            f"{found.dynamics.name} takes, so it counts as unbounded."
        )
    species = "predator" if attractor.predator_range[1] > DENSITY_LIMIT else "prey"
    return f"The {species} grows without bound: it passes {DENSITY_LIMIT:g} /m² {end}."


def _undecided(attractor: Attractor) -> str:
    who = STILL_THERE[attractor.fate]
    return (
        f"{who} still there at {moment(attractor.followed, attractor.clock)}, but the long run is "
        f"undecided{TRENDS[attractor.trend]}. Lately {_ranges(attractor)}."
    )


def _lasting(attractor: Attractor) -> list[str]:
    if attractor.fate is Fate.PREDATORS:
        return [f"Only the stocked predators are left, at P = {rounded(attractor.predators[-1])}."]
    both = attractor.fate is Fate.BOTH
    who = "Both species persist" if both else "The prey persists"
    if attractor.regime is Regime.STEADY:
        place = f"ANO = {rounded(attractor.prey[0])}"
        if both:
            place += f" and P = {rounded(attractor.predators[0])}"
        sentences = [f"{who}, steady at {place}."]
    else:
        is_closed_curve = attractor.neutral and attractor.clock is Clock.DAYS
        cycle = "neutral cycle" if is_closed_curve else "cycle"
        manner = {
            Regime.CYCLE: f"in a {cycle} of {length(attractor.period, attractor.clock)}",
            Regime.QUASIPERIODIC: "in regular swings that never quite repeat",
            Regime.CHAOS: "in chaos",
        }[attractor.regime]
        sentences = [f"{who}, {manner}: {_ranges(attractor)}."]
    if attractor.balanced:
        sentences.append("The start is exactly on that, but the least disturbance would end it.")
    elif attractor.neutral and attractor.regime is Regime.CYCLE and attractor.clock is Clock.DAYS:
        sentences.append("The start sets its size, and nothing undoes a disturbance.")
    elif attractor.neutral:
        sentences.append("That is neutral: the start sets it, and nothing undoes a disturbance.")
    return sentences


def _ranges(attractor: Attractor) -> str:
    ranges = {}
    if attractor.fate is not Fate.PREDATORS:
        ranges["ANO"] = attractor.prey_range
    if attractor.fate is not Fate.PREY:
        ranges["P"] = attractor.predator_range
    clauses = []
    for name, extremes in ranges.items():
        low, high = (rounded(each, 4) for each in extremes)
        where = f"about {low}" if low == high else f"between {low} and {high}"
        clauses.append(f"{name} is {where}")
    return ", and ".join(clauses)


def map_report(found: RegimeMap, block: Block) -> list[Paragraph]:
    start = start_of(block, *found.values)
    share = f"in {percent(found.coexistence)} of" if found.coexistence else "nowhere on"
    rows = [[outcome_name(*outcome), percent(part)] for outcome, part in found.shares.items()]
    report: list[Paragraph] = [
        Answer(f"From {start}, both species are found to last {share} the map."),
        Answer(Lines(["  " + line for line in aligned(rows, word_columns=1)])),
    ]
    if any(regime is Regime.UNDECIDED for _, regime in found.shares):
        steps = "generations" if found.cells[0].clock is Clock.GENERATIONS else "integration steps"
        report.append(
            f"Undecided cells had not settled after {found.budget} {steps}; ATTRACTOR follows "
            "one for longer."
        )
    if any(cell.neutral and cell.clock is Clock.DAYS for cell in found.cells):
        share = percent(sum(cell.neutral for cell in found.cells) / len(found.cells))
        report.append(Answer(f"In {share} it is neutral: nothing undoes a disturbance."))
    return report + caveats(found.caveats)
