"""After a fit, the guesses of ours on which an answer about the populations still rests."""

from collections.abc import Collection

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array, Mask
from crawling.basics.text import listed, rounded
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.common.presets import PRESETS
from crawling.common.values import is_switch
from crawling.common.variables import DEFAULTS, INPUTS, why_ignored
from crawling.dynamics.bisection import bisect
from crawling.dynamics.growth import change_at
from crawling.dynamics.interface import PREY, Dynamics

STARTING = ("TANO", "P")
# The defaults of the other inputs, such as REFUGE = 0, only leave something out.
OF_THE_PREY = ("RGROW", "PRATE", "RMAX", "KCAP", "XMIN", "OPTNO", "MAXCH", "XUNIT")
OF_THE_PREDATOR = ("SPR", "PDIE", "TAG", "AK")
OF_THE_SPECIES = (*OF_THE_PREY, *OF_THE_PREDATOR, *STARTING)
OF_RARE_PREY = ("XMIN", "ALLEE", "NCULL", "NADD")  # they decide whether rare prey can grow
MOST_OF_A_MODEL = 3  # of a feeding model's own inputs that are named one by one
RARE = 1e-12  # prey per m²
DENSITIES_TRIED = 2000


def is_illustrative(block: Block, name: str) -> bool:
    """Whether an input is the mantid's or a preset's, and the user has given nothing for it."""
    is_guess = name in OF_THE_SPECIES or _is_of_the_model(block, name)
    is_own = name in block.given or name in map(name_in, block.uncertain)
    # INF, like 0, only leaves something out.
    ours = [DEFAULTS[name], *(each.values.get(name) for each in PRESETS.values())]
    return is_guess and block.inputs[name] in ours and block.inputs[name] != np.inf and not is_own


def _is_of_the_model(block: Block, name: str) -> bool:
    variable = INPUTS[name]
    is_measure = isinstance(variable.default, float) and not variable.range.whole
    is_mantids = block.model.name != "OWN" and variable in block.model.inputs
    return is_mantids and is_measure and bool(variable.default) and not is_switch(variable)


def defaults_caution(block: Block, *, but: Collection[str], has_predators: bool) -> str:
    """Names the illustrative defaults that are in use, `but` for some; empty if there are none."""
    unused = set(map(name_in, but))
    if not has_predators:
        unused |= {*OF_THE_PREDATOR, *(each.name for each in block.model.inputs)}
    if block.inputs["DISC"] > 0:  # no prey is attacked twice, so clumping hardly matters
        unused.add("AK")
    if block.inputs["REPRO"] > 0:
        unused.add("PRATE")
    else:
        unused |= {"XMIN", "OPTNO", "MAXCH"}

    def left(names: Collection[str]) -> list[str]:
        used = (name for name in names if not why_ignored(INPUTS[name], block.inputs))
        return [name for name in used if name not in unused and is_illustrative(block, name)]

    names, feeding = left(OF_THE_SPECIES), left([each.name for each in block.model.inputs])
    are_mantids = all(block.inputs[name] == DEFAULTS[name] for name in names + feeding)
    whose = "the mantid's" if are_mantids else "a PRESET's"
    cure = "; DEMOGRAPHY asks for your own" if set(names) - {"AK"} else ""
    if len(feeding) > MOST_OF_A_MODEL:
        feeding = [f"{len(feeding)} inputs of {block.model.name}"]
    if not (named := names + feeding):
        return ""
    is_one = len(named) == 1 and named[0] in INPUTS
    verb, defaults = ("is", "default") if is_one else ("are", "defaults")
    return f"Caution: {listed(named)} {verb} still {whose} illustrative {defaults}{cure}."


def allee_caution(block: Block) -> str:
    """Says so if rare prey decline with no predator at all; or else empty."""
    threshold = _allee_threshold(block.setup().dynamics.undisturbed())
    if threshold == 0:
        return ""
    if threshold is None:
        return "Caution: as now set, the prey cannot grow at any density, even with no predator."
    cause = "ALLEE" if block.inputs["BREED"] == "CONTINUOUS" else "GROWTH = HOLLING"
    return (
        f"Caution: with {cause} as now set, the prey would die out below "
        f"{rounded(threshold, 3)} per m² even with no predator."
    )


def _allee_threshold(dynamics: Dynamics) -> float | None:
    """The least density at which the prey alone grow: 0 if they do when rare, and None if never."""

    def grows(prey: Array) -> Mask:
        change = change_at(dynamics, prey.ravel(), np.zeros(prey.size))[PREY]
        return change.reshape(prey.shape) > 0

    densities = np.geomspace(RARE, min(dynamics.ceiling, DENSITY_LIMIT), DENSITIES_TRIED)
    growing = grows(densities)
    if not growing.any():
        return None
    if growing[0]:
        return 0.0
    first = int(growing.argmax())
    _, (threshold,) = bisect(grows, densities[[first - 1]], densities[[first]], rounds=2, tries=30)
    return float(threshold)
