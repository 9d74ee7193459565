"""Whether the populations leave the densities that the feeding trials had."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crawling.analysis.risk.histories import Cohort, Histories, follow_histories
from crawling.basics.numerics import Array
from crawling.basics.progress import no_progress
from crawling.dynamics.interface import Dynamics, state_of

Span = tuple[float, float]  # lowest and highest

NEGLIGIBLE = 0.01  # a share of the histories


@dataclass(frozen=True, kw_only=True)
class Outside:
    """How some histories of one species' density lie beside the range that the trials had."""

    tried: Span
    met: Span
    below: float  # the share of the histories that fall below it at some time
    above: float
    either: float


def outside(tried: Span, met: Array) -> Outside | None:
    """From each history's lowest and highest density. None if hardly any leaves the range."""
    lowest, highest = met
    below, above = lowest < tried[0], highest > tried[1]
    if (below | above).mean() < NEGLIGIBLE:
        return None
    return Outside(
        tried=tried,
        met=(float(np.nanmin(lowest)), float(np.nanmax(highest))),
        below=float(below.mean()),
        above=float(above.mean()),
        either=float((below | above).mean()),
    )


def histories_from(
    dynamics: Dynamics, prey: Array, predators: Array, times: Sequence[float]
) -> Histories:
    """What becomes of each of these starting points, with all years alike."""
    calm = dynamics.undisturbed()
    start = state_of(calm, prey, predators)
    cohort = Cohort(histories=np.arange(prey.size), dynamics=calm, start=start)
    return follow_histories([cohort], calm, times, no_progress)
