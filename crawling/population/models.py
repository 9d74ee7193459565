"""Which model of the populations a System describes."""

from crawling.population.continuous import Continuous
from crawling.population.parameters import System
from crawling.population.predation import Predation
from crawling.population.seasonal import Seasonal


def dynamics_of(system: System) -> Predation:
    return Continuous(system) if system.is_continuous else Seasonal(system)
