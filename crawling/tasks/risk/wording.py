"""The words that RISK's reports share."""

from typing import TYPE_CHECKING

from crawling.analysis.risk.summary import Share
from crawling.basics.text import listed, percent, printable, rounded
from crawling.tasks.cautions import held_fit
from crawling.tasks.clock_words import RUN_LENGTHS, length
from crawling.tasks.layout import Lines
from crawling.tasks.risk.plan import RiskPlan

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit

ERROR_MEANS = (
    "The error of the simulation is a 95% interval that comes of following only so many histories. "
    "It does not allow for a range or a model that is wrong."
)
BLANK = Lines([""])


def success(plan: RiskPlan, varied: str = "") -> str:
    """What the chance is a chance of, as the start of a sentence. `varied` has no one value."""
    setup = plan.best.setup()
    clock = setup.dynamics.clock
    how_long = (
        "the whole run"
        if varied == RUN_LENGTHS[clock]
        else length(setup.space.duration(clock), clock)
    )
    if not plan.has_threshold:
        return f"Both species persist for {how_long}"
    limit = "" if varied == "ANOLIM" else f" = {rounded(setup.space.ANOLIM)} per m²"
    return f"The prey stay under ANOLIM{limit} for {how_long}"


def periods(plan: RiskPlan) -> str:
    """What NOISE makes good and bad."""
    return "days" if plan.best.setup().system.is_continuous else "years"


def nothing_random(plan: RiskPlan, upshot: str) -> str:
    advice = f"SET NOISE for good and bad {periods(plan)}, or give an input a range with UNCERTAIN"
    if held_fit(plan.block):
        advice = "RISK FIT allows for the doubt in the fit"
    return f"Nothing is left to chance, so {upshot}. {advice}."


def share_in_words(share: float) -> str:
    """To a tenth of a per cent. Nearly all is never rounded to all."""
    return "over 99.9%" if share < 1 and percent(share) == "100.0%" else percent(share)


def interval_of(share: Share) -> str:
    low, high = share.interval
    return f"{min(low, 0.999):.1%} to {max(high, 0.001):.1%}"  # it never rounds to a certainty


def what_differs(plan: RiskPlan) -> str:
    sources = list(plan.uncertain)
    if plan.fit:
        sources.append(_fitted(plan.fit))
    if plan.best.setup().system.noise.is_on or plan.uncertain.keys() & {"NOISE", "PNOISE"}:
        sources.insert(0, f"their good and bad {periods(plan)}")
    return f"The histories differ in {listed(sources)}. All other inputs are taken as exact."


def _fitted(fit: "LastFit") -> str:
    fitted = f"the {'inputs' if fit.of_counts else 'feeding'} fitted to {printable(fit.source)}"
    return f"{fitted} and to the trials" if fit.earlier else fitted
