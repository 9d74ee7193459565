"""BOUNDARY, EQUILIBRIUM and ISOCLINES on the common block, and the results that they leave."""

import math

from crawling import options
from crawling.analysis.longrun.endings import Species
from crawling.analysis.phase.isoclines import Isoclines, isoclines
from crawling.analysis.phase.region import StableRegion, stable_region
from crawling.analysis.phase.resilience import Resilience, resilience
from crawling.basics.declare import Results
from crawling.basics.progress import Progress, no_progress
from crawling.common.block import Block
from crawling.options import Setup


def phase_setup(block: Block) -> Setup:
    """The inputs, checked for work over the whole box."""
    setup = block.setup()
    setup.space.check()
    options.check_system(setup.system, setup.space.ANOBOX[1])
    return setup


def find_region(block: Block, progress: Progress = no_progress) -> StableRegion:
    setup = phase_setup(block)
    return stable_region(setup.dynamics, setup.space, progress)


def region_results(region: StableRegion) -> Results:
    return {"BASIN": region.basin}


def find_resilience(block: Block, progress: Progress = no_progress) -> Resilience:
    setup = phase_setup(block)
    return resilience(setup.dynamics, setup.space, progress)


def resilience_results(found: Resilience) -> Results:
    point = found.coexistence
    return {
        "EQANO": point.ano if point else 0.0,
        "EQP": point.p if point else 0.0,
        "EQMOD": point.modulus if point else math.inf,  # never to be read as stable
        "KICKANO": found.fatal_change(Species.PREY),
        "KICKP": found.fatal_change(Species.PREDATORS),
    }


def find_isoclines(block: Block, progress: Progress = no_progress) -> Isoclines:
    setup = phase_setup(block)
    return isoclines(setup.dynamics, setup.space, progress)
