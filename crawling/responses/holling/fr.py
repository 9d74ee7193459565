"""FR: attacks per predator per day at one prey density."""

from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.cycle import Cycle
from crawling.responses.holling.learning import steady_cycle_with_learning
from crawling.responses.holling.predator import Predator
from crawling.responses.holling.steady import steady_cycle


def fr(predator: Predator, density: float) -> tuple[Conditions, Cycle]:
    """The thresholds and the steady attack cycle at a density per m². Its `A` is the rate."""
    if predator.learns:
        return steady_cycle_with_learning(predator, density)
    conditions = Conditions(predator, density, predator.HTP)
    return conditions, steady_cycle(conditions)
