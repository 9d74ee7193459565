"""G: the area that must be swept for one prey to be caught."""

import math

from crawling.responses.holling.conditions import Conditions

ENDLESS = 1e200  # a search of more hours than this, or for more m², never ends
LOG_ENDLESS = math.log(ENDLESS)


def catch_area(conditions: Conditions, tp: float) -> float:
    """G in m² (eq. 9), given the success TSP of a pursuit of `tp` hours (eq. 28)."""
    log_area = conditions.log_least_G + conditions.predator.AM * tp
    return math.exp(log_area) if log_area < LOG_ENDLESS else math.inf
