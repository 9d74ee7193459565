"""What RUN 5 says of its treatments, and of the prey density to stay under."""

import math
from collections.abc import Sequence

from crawling.basics.text import listed, rounded
from crawling.dynamics.interface import Clock
from crawling.graphs.graph import Curve
from crawling.graphs.traces import column, times_of
from crawling.options import Setup
from crawling.population.treatments import Visit
from crawling.tasks.clock_words import amount, when
from crawling.tasks.layout import Answer, Caution, Paragraph

MOST_LISTED = 6  # visits


def treatment_report(curve: Curve, setup: Setup) -> list[Paragraph]:
    """`setup` is the one in force at the end. Empty if there is no visit and no threshold."""
    clock, limit = setup.dynamics.clock, setup.space.ANOLIM
    if not (curve.visits or setup.system.treatments.TIMES or math.isfinite(limit)):
        return []
    answer = _peak(curve, limit, clock)
    if curve.visits:
        return [Answer(f"{answer} {_given(curve.visits, clock)}")]
    if setup.system.treatments.TIMES:
        return [Answer(answer), Caution(f"No treatment was given, as {_why_none(curve, setup)}.")]
    return [Answer(answer)]


def _peak(curve: Curve, limit: float, clock: Clock) -> str:
    peak = f"PEAK is {rounded(curve.peak or 0)} /m²"
    if math.isinf(limit):
        return f"The prey's {peak}."
    if (curve.peak or 0) <= limit:
        return f"The prey stay under ANOLIM = {rounded(limit)} in this run: their {peak}."
    over = times_of(curve)[column(curve, "ANO") > limit]
    if over.size and over[0] == 0:
        return f"The prey start above ANOLIM = {rounded(limit)}: their {peak}."
    passed = ""  # a crest may pass it between two points
    if over.size:
        passed = (
            f" by day {math.ceil(over[0])}" if clock is Clock.DAYS else f" {when(over[0], clock)}"
        )
    return f"The prey pass ANOLIM = {rounded(limit)}{passed}: their {peak}."


def _given(visits: Sequence[Visit], clock: Clock) -> str:
    if len(visits) == 1:
        return f"There was a treatment {when(visits[0].time, clock)}."
    times = [amount(visit.time, clock) for visit in visits]
    if len(times) > MOST_LISTED:
        return f"There were {len(times):,} treatments, from {clock} {times[0]} to {times[-1]}."
    return (
        f"There were treatments {'on' if clock is Clock.DAYS else 'in'} {clock}s {listed(times)}."
    )


def _why_none(curve: Curve, setup: Setup) -> str:
    treatments = setup.system.treatments
    if not treatments.are_on:
        return "NKILL, PKILL and RELEASE are all 0"
    if not treatments.visits_before(times_of(curve)[-1]):
        return f"the run ends before the visit at FIRST = {rounded(treatments.FIRST)}"
    if treatments.TRIGGER:
        return f"no visit found the prey at TRIGGER = {rounded(treatments.TRIGGER)} or above"
    return "no visit found anything to change"
