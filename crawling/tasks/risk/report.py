"""RISK's findings in words, and the list of uncertain inputs."""

from collections.abc import Mapping

from crawling.analysis.risk.histories import Ending
from crawling.analysis.risk.importance import FEWEST_OF_EACH, Importance, Source
from crawling.analysis.risk.summary import Loss, Risk, Share
from crawling.basics.declare import Uncertainty
from crawling.basics.text import counted, listed, percent, printable, rounded
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.common.variables import INPUTS, described
from crawling.dynamics.interface import Fate
from crawling.tasks.layout import Lines, Paragraph, aligned
from crawling.tasks.phase.report import step_caution
from crawling.tasks.risk.job import RiskPlan
from crawling.tasks.risk.uncertain import why_idle

ENDINGS = {
    Ending.PREY_LOST: "the prey dies out",
    Ending.PREDATOR_LOST: "the predator dies out",
    Ending.UNBOUNDED: "a population passes the density limit",
}
PREY_ALONE = {
    Fate.NONE: ", then the prey",
    Fate.PREY: "; the prey lasts",
    Fate.PREDATORS: "; the stocked predators remain",
    Fate.UNBOUNDED: "; the prey is unbounded",
}
SMOOTHED = "The response is ragged, so it was smoothed for these histories."
FEWEST_FOR_A_RANGE = 10  # histories
BLANK = Lines([""])


def uncertain_report(block: Block) -> list[Paragraph]:
    """Each range as the command that declares it."""
    if not block.uncertain:
        return ["No input is uncertain. To declare one: UNCERTAIN SPR 0.003 0.005"]
    lines = []
    for label, span in block.uncertain.items():
        note = why_idle(block, label) or described(INPUTS[name_in(label)])
        lines.append(f"{span.command(label)}  # {note}")
    return [Lines(lines)]


def risk_report(found: Risk, plan: RiskPlan) -> list[Paragraph]:
    if not found.is_random:
        return [*_single_history(found), *_notes(found, plan)]
    report: list[Paragraph] = [_headline(found), _what_differs(found, plan)]
    if found.losses:
        report += [BLANK, _loss_table(found.losses)]
    if len(found.models) > 1:
        report += [BLANK, _model_table(found)]
    if found.ranking:
        report += [BLANK, _ranking_table(found.ranking, plan.uncertain)]
    closing = [*_conclusion(found), *_notes(found, plan)]
    return [*report, BLANK, *closing] if closing else report


def _single_history(found: Risk) -> list[Paragraph]:
    if found.losses:
        (loss,) = found.losses
        outcome = f"PERSIST is 0: {ENDINGS[loss.ending]} in generation {loss.generations[0]}."
        if loss.generations[0] == 0:
            outcome = "PERSIST is 0: the two species are not both there at the start."
    else:
        outcome = f"PERSIST is 1: both species last {counted(found.generations, 'generation')}."
    return [
        outcome,
        "Nothing is left to chance, so every history is RUN 5's. SET NOISE for good and bad "
        "years, or give an input a range with UNCERTAIN.",
    ]


def _headline(found: Risk) -> str:
    persist = found.persist
    histories = "1 history" if persist.histories == 1 else f"{persist.histories:,} histories"
    error = f"Standard error {percent(persist.error)}, " if persist.error else ""
    return (
        f"Both species persist for {counted(found.generations, 'generation')} in "
        f"{_share(persist.value)} of {histories} (PERSIST). "
        f"{error}95% interval {_interval(persist)}."
    )


def _share(share: float) -> str:
    """To a tenth of a per cent. Nearly all is never rounded to all."""
    return "over 99.9%" if share < 1 and percent(share) == "100.0%" else percent(share)


def _interval(share: Share) -> str:
    low, high = share.interval
    return f"{min(low, 0.999):.1%} to {max(high, 0.001):.1%}"  # it never rounds to a certainty


def _what_differs(found: Risk, plan: RiskPlan) -> str:
    sources = list(found.inputs)
    if plan.fit:
        sources.insert(0, f"the feeding fitted to {printable(plan.fit.source)}")
    if found.years_differ:
        sources.insert(0, "their years")
    return f"The histories differ in {listed(sources)}. All other inputs are taken as exact."


def _loss_table(losses: tuple[Loss, ...]) -> Lines:
    rows = [["How they end", "histories", "median generation", "90% in"]]
    for loss in losses:
        early, median, late = loss.generations
        spread = f"{early} to {late}" if loss.histories >= FEWEST_FOR_A_RANGE else ""
        rows.append([_how(loss), _share(loss.share), str(median), spread])
    return Lines(aligned(rows, word_columns=1))


def _how(loss: Loss) -> str:
    if loss.ending is Ending.PREDATOR_LOST:
        return ENDINGS[loss.ending] + PREY_ALONE[loss.fate]
    return ENDINGS[loss.ending]


def _model_table(found: Risk) -> Lines:
    rows = [["Model", "weight", "histories", "PERSIST", "95% interval"]]
    for model in found.models:
        persist = model.persist
        weight, histories = f"{model.weight:.2f}", f"{persist.histories:,}"
        rows.append([model.name, weight, histories, _share(persist.value), _interval(persist)])
    return Lines(aligned(rows, word_columns=1))


def _ranking_table(ranking: tuple[Importance, ...], ranges: Mapping[str, Uncertainty]) -> Lines:
    """Ranked. The parts of the fit that have a clear effect are ranked beneath it."""
    parts = [each for each in ranking if each.is_clear and not each.is_whole]
    rows = [["Input", "drawn from", "explains", "SE", "PERSIST in its low, mid, high third"]]
    for each in ranking:
        if each.source is Source.RANGE:
            rows.append(_ranking_row(each.name, _range(ranges[each.name]), each))
        elif each.source is Source.FIT:
            rows.append(_ranking_row("the fit", "", each))
            for part in parts:
                source = "weights" if part.source is Source.MODEL else "resamples"
                rows.append(_ranking_row(f"  {part.name}", source, part))
    return Lines(aligned(rows, word_columns=2))


def _ranking_row(name: str, source: str, importance: Importance) -> list[str]:
    thirds = "".join(f"{share:7.0%}" for share in importance.thirds)
    return [name, source, f"{importance.share:.1%}", f"{importance.error:.1%}", thirds]


def _range(span: Uncertainty) -> str:
    ends = f"{rounded(span.low, 4)} to {rounded(span.high, 4)}"
    return f"{ends}, log" if span.log else ends


def _conclusion(found: Risk) -> list[str]:
    if not found.inputs and not found.fit:
        return []
    if not found.ranking:
        if found.persist.value in (0, 1):
            how_many = "Every" if found.persist.value else "No"
            return [f"{how_many} history persists, so the inputs cannot be ranked."]
        return [
            f"To rank the inputs, at least {FEWEST_OF_EACH} histories must persist and as many "
            "fail; raise NRUNS."
        ]
    if not found.leaders:
        return ["No input alone has an effect that stands out from the sampling error."]
    if len(found.leaders) > 1:
        names = listed([_to_measure(each) for each in found.leaders], "or")
        return [f"Measure {names} next; a larger NRUNS may tell which matters more."]
    (leader,) = found.leaders
    if found.has_one_source:
        return [
            f"Only {_to_measure(leader)} was uncertain; give other inputs ranges to compare them."
        ]
    return [
        f"Measure {_to_measure(leader)} next: knowing it would remove, on average, "
        f"{leader.share:.0%} of the variance of the outcome."
    ]


def _to_measure(importance: Importance) -> str:
    return "the feeding" if importance.source is Source.FIT else importance.name


def _notes(found: Risk, plan: RiskPlan) -> list[str]:
    notes = []
    if found.ranking and found.much_unexplained:
        causes = ["the years"] if found.years_differ else []
        if sum(each.is_whole for each in found.ranking) > 1:
            causes.append("inputs acting together")
        if causes:
            notes.append(f"What is not explained is due to {listed(causes)}.")
    if found.still_falling:
        notes.append(
            f"PERSIST is still falling: {percent(found.lost_late)} of the histories end in the "
            "last quarter of the run."
        )
    if found.passing:
        notes.append(
            "With the inputs as they are set and all years alike, the two do not seem to last in "
            "the long run, so PERSIST may only hold for this NGEN."
        )
    if found.coarse_step:
        notes.append(step_caution(found.coarse_step))
    threshold = plan.block.inputs["EXTNCT"]
    died_out = [loss for loss in found.losses if loss.ending is not Ending.UNBOUNDED]
    if threshold and any(max(loss.generations) > 0 for loss in died_out):
        notes.append(f"A species dies out when it falls below EXTNCT = {rounded(threshold)} /m².")
    if found.fit and found.fit.without_resamples:
        names = listed(list(found.fit.without_resamples))
        notes.append(f"Most resamples of {names} failed, so only the estimates were used.")
    if found.smoothed:
        notes.append(SMOOTHED)
    return notes
