"""RISK's findings in words, and the list of uncertain inputs."""

import math
from collections.abc import Mapping

from crawling.analysis.risk.histories import Ending, Outbreaks
from crawling.analysis.risk.importance import FEWEST_OF_EACH, Importance, Source
from crawling.analysis.risk.summary import Loss, Risk, spread_of
from crawling.basics.declare import Uncertainty
from crawling.basics.text import listed, printable, rounded
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.common.variables import INPUTS, described
from crawling.dynamics.interface import Clock, Fate
from crawling.tasks.clock_words import length
from crawling.tasks.layout import Answer, Caution, Lines, Paragraph, aligned, trimmed, unmarked
from crawling.tasks.risk.doubts import doubts, eradication
from crawling.tasks.risk.plan import RiskPlan
from crawling.tasks.risk.uncertain import why_idle
from crawling.tasks.risk.wording import (
    BLANK,
    ERROR_MEANS,
    interval_of,
    nothing_random,
    periods,
    share_in_words,
    success,
    what_differs,
)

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
FEWEST_FOR_A_RANGE = 10  # histories


def uncertain_report(block: Block) -> list[Paragraph]:
    """Each range as the command that declares it."""
    if not block.uncertain:
        return ["No input is uncertain. To declare one: UNCERTAIN SPR 0.003 0.005"]
    lines = []
    for label, span in block.uncertain.items():
        note = why_idle(block, label) or described(INPUTS[name_in(label)])
        lines.append(f"{span.command(label)}  # {note}")
    return [Lines(lines)]


def risk_report(found: Mapping[str, Risk], plan: RiskPlan) -> list[Paragraph]:
    """`found` is by group, and `plan` is any group's."""
    if (alone := found.get("")) and not alone.is_random:
        return [*_single_history(alone, plan), *_notes(alone, plan)]
    if alone:
        return [
            Answer(_headline(alone, plan)),
            what_differs(plan),
            ERROR_MEANS,
            *_detail(alone, plan),
        ]
    rows = [["Group", plan.goal, "simulation error"]]
    rows += [
        [group, share_in_words(own.chance.value), interval_of(own.chance)]
        for group, own in found.items()
    ]
    count = counted_histories(plan.block.inputs["NRUNS"])
    report: list[Paragraph] = [
        Answer(f"{success(plan)} in this share of each group's {count}:"),
        Answer(Lines(aligned(rows, word_columns=1))),
        f"{what_differs(plan)} Every group has the same demography and the same random draws.",
        ERROR_MEANS,
    ]
    for group, own in found.items():
        report += [BLANK, f"For {printable(group)}:"]
        report += [_of_group(group, each) for each in trimmed(_detail(own, plan))]
    return report


def _of_group(group: str, paragraph: Paragraph) -> Paragraph:
    """A caution is shown apart from its heading. The rest is detail."""
    if isinstance(paragraph, Caution):
        return Caution(f"{printable(group)}: {paragraph.text}")
    return unmarked(paragraph)


def _detail(found: Risk, plan: RiskPlan) -> list[Paragraph]:
    report: list[Paragraph] = []
    if found.histories.outbreaks:
        report += [BLANK, _outbreak_table(found.histories.outbreaks, found.histories.clock)]
    elif found.losses:
        report += [BLANK, _loss_table(found.losses, found.histories.clock)]
    if len(found.models) > 1:
        report += [BLANK, _model_table(found, plan.goal)]
    if found.ranking:
        report += [BLANK, _ranking_table(found.ranking, plan)]
    closing = [*_conclusion(found, plan), *_notes(found, plan)]
    return [*report, BLANK, *closing] if closing else report


def _when(time: float, clock: Clock) -> str:
    """A flow is only looked at now and then."""
    return f"{'by' if clock is Clock.DAYS else 'in'} {clock} {rounded(time)}"


def _single_history(found: Risk, plan: RiskPlan) -> list[Paragraph]:
    histories, clock = found.histories, found.histories.clock
    report: list[Paragraph] = []
    if outbreaks := histories.outbreaks:
        (peak,), (summed,) = outbreaks.peaks, outbreaks.summed
        answer = f"{success(plan)}, so BELOW is 1."
        if not found.chance.value:
            when = _when(histories.times[outbreaks.passed_in[0]], clock)
            limit = f"ANOLIM = {rounded(outbreaks.limit)} per m²"
            passing = f": the prey pass {limit} {when}" if outbreaks.passed_in[0] else ""
            answer = f"BELOW is 0{passing}."
        if math.isfinite(peak):
            answer += f" The prey's peak is {rounded(peak)} per m²."
            report.append(
                f"Summed over time, they come to {rounded(summed)} {_summed_unit(clock)}."
            )
    elif found.losses:
        (loss,) = found.losses
        answer = f"PERSIST is 0: {ENDINGS[loss.ending]} {_when(loss.times[0], clock)}."
        if loss.times[0] == 0:
            answer = "PERSIST is 0: the two species are not both there at the start."
    else:
        answer = f"PERSIST is 1: both species last {length(histories.times[-1], clock)}."
    return [Answer(answer), *report, Answer(nothing_random(plan, "every history is RUN 5's"))]


def counted_histories(count: int) -> str:
    return "1 history" if count == 1 else f"{count:,} histories"


def _headline(found: Risk, plan: RiskPlan) -> str:
    chance = found.chance
    return (
        f"{success(plan)} in {share_in_words(chance.value)} of "
        f"{counted_histories(chance.histories)} ({plan.goal}). "
        f"The error of the simulation puts that at {interval_of(chance)}."
    )


def _summed_unit(clock: Clock) -> str:
    return f"prey-{clock}s per m²"


def _outbreak_table(outbreaks: Outbreaks, clock: Clock) -> Lines:
    rows = [["The prey", "median", "90% in"]]
    for label, values in (
        ("peak, per m²", outbreaks.peaks),
        (f"summed, {_summed_unit(clock)}", outbreaks.summed),
    ):
        low, median, high = (
            rounded(float(rounded(each, 4))) if math.isfinite(each) else "unbounded"
            for each in spread_of(values)
        )
        rows.append([label, median, f"{low} to {high}"])
    return Lines(aligned(rows, word_columns=1))


def _loss_table(losses: tuple[Loss, ...], clock: Clock) -> Lines:
    rows = [["How they end", "histories", f"median {clock}", "90% in"]]
    for loss in losses:
        early, median, late = map(rounded, loss.times)
        spread = f"{early} to {late}" if loss.histories >= FEWEST_FOR_A_RANGE else ""
        rows.append([_how(loss), share_in_words(loss.share), median, spread])
    return Lines(aligned(rows, word_columns=1))


def _how(loss: Loss) -> str:
    if loss.ending is Ending.PREDATOR_LOST:
        return ENDINGS[loss.ending] + PREY_ALONE[loss.fate]
    return ENDINGS[loss.ending]


def _model_table(found: Risk, goal: str) -> Lines:
    rows = [["Model", "weight", "histories", goal, "simulation error"]]
    for model in found.models:
        chance = model.chance
        weight, histories = f"{model.weight:.2f}", f"{chance.histories:,}"
        rows.append(
            [model.name, weight, histories, share_in_words(chance.value), interval_of(chance)]
        )
    return Lines(aligned(rows, word_columns=1))


def _ranking_table(ranking: tuple[Importance, ...], plan: RiskPlan) -> Lines:
    """Ranked. The parts of the fit that have a clear effect are ranked beneath it."""
    parts = [each for each in ranking if each.is_clear and not each.is_whole]
    rows = [["Input", "drawn from", "explains", "SE", f"{plan.goal} in its low, mid, high third"]]
    for each in ranking:
        if each.source is Source.RANGE:
            rows.append(_ranking_row(each.name, _range(plan.uncertain[each.name]), each))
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


def _conclusion(found: Risk, plan: RiskPlan) -> list[Paragraph]:
    if not found.inputs and not found.fit:
        return []
    succeed = "stay under" if found.histories.outbreaks else "persist"
    if not found.ranking:
        if found.chance.value in (0, 1):
            how_many = "Every" if found.chance.value else "No"
            does = "stays under" if found.histories.outbreaks else "persists"
            return [f"{how_many} history {does}, so the inputs cannot be ranked."]
        return [
            f"To rank the inputs, at least {FEWEST_OF_EACH} histories must {succeed} and as many "
            "fail; raise NRUNS."
        ]
    if not found.leaders:
        return ["No input alone has an effect that stands out from the error of the simulation."]
    fitted = "what was fitted" if plan.fit and plan.fit.of_counts else "the feeding"
    names = listed(
        [fitted if each.source is Source.FIT else each.name for each in found.leaders], "or"
    )
    if found.has_one_source:
        return [f"Only {names} was uncertain; give other inputs ranges to compare them."]
    advice = f"For the ranges given, measure {names} next"
    if len(found.leaders) > 1:
        return [Answer(f"{advice}; a larger NRUNS may tell which matters more.")]
    return [
        Answer(
            f"{advice}: knowing it would remove, on average, {found.leaders[0].share:.0%} of the "
            "variance of the outcome."
        )
    ]


def _notes(found: Risk, plan: RiskPlan) -> list[Paragraph]:
    notes: list[Paragraph] = []
    if found.ranking and found.much_unexplained:
        causes = [f"the good and bad {periods(plan)}"] if found.years_differ else []
        if sum(each.is_whole for each in found.ranking) > 1:
            causes.append("inputs acting together")
        if causes:
            notes.append(f"What is not explained is due to {listed(causes)}.")
    notes += map(Caution, doubts(found, plan))
    died_out = [each for each in found.losses if each.ending is not Ending.UNBOUNDED]
    floor = plan.block.inputs["EXTNCT"]
    if plan.has_threshold:
        if lost := found.histories.eradicated.mean():
            where = f" in {share_in_words(lost)} of the histories" if found.is_random else ""
            notes.append(Caution(eradication(plan, where)))
    elif floor and any(max(each.times) > 0 for each in died_out):
        notes.append(f"A species dies out when it falls below EXTNCT = {rounded(floor)} /m².")
    return notes
