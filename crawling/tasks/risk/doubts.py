"""What must be said beside a chance, whether it stands alone or lies on a curve."""

from crawling.analysis.risk.summary import Risk
from crawling.basics.text import listed, percent, rounded
from crawling.tasks.clock_words import RUN_LENGTHS
from crawling.tasks.phase.report import step_caution
from crawling.tasks.risk.plan import RiskPlan
from crawling.tasks.risk.wording import periods


def doubts(found: Risk, plan: RiskPlan) -> list[str]:
    histories, treatments = found.histories, plan.best.setup().system.treatments
    lines = []
    if found.still_falling:
        fail = "first pass ANOLIM" if plan.has_threshold else "end"
        lines.append(
            f"{plan.goal} is still falling: {percent(found.lost_late)} of the histories {fail} in "
            "the last quarter of the run."
        )
    if found.passing:
        lines.append(
            f"With the inputs as they are set and all {periods(plan)} alike, the two do not seem "
            "to last in the long run, so PERSIST may only hold for this "
            f"{RUN_LENGTHS[histories.clock]}."
        )
    if plan.has_threshold and (histories.failed_in == 0).all():
        lines.append("The prey start above ANOLIM, so no treatment can keep them under it.")
    if plan.best.inputs["TIMES"]:
        if "FIRST" not in plan.uncertain and not treatments.visits_before(histories.times[-1]):
            lines.append("No treatment is given, as the run ends before the FIRST visit.")
        if not plan.has_threshold and found.chance.value < 1:
            lines.append("Losing the prey counts as failure here. For a pest, SET ANOLIM.")
    if found.coarse_step:
        lines.append(step_caution(found.coarse_step))
    if found.fit and found.fit.without_resamples:
        names = listed(list(found.fit.without_resamples))
        lines.append(f"Most resamples of {names} failed, so only the estimates were used.")
    if found.smoothed:
        lines.append("The response is ragged, so it was smoothed for these histories.")
    return lines


def eradication(plan: RiskPlan, where: str) -> str:
    """Success may rest on the floor, since prey that were kept below it might come back."""
    sentence = f"The prey die out{where}, which is no failure."
    if floor := plan.best.inputs["EXTNCT"]:
        sentence += f" They count as gone below EXTNCT = {rounded(floor)} /m²."
    return sentence
