"""Green's forager, which learns from its catch whether a patch is worth staying in.

    A = R/TPATCH, in prey per predator per day, where R = (prey found in a patch)/(ET + TAU)

under the best rule for leaving (an undated report by R. F. Green, eq. A5 to A12). ET, the mean time
in a patch, and TAU are counted in whole patch searches. The defaults are those of his Fig. 1, which
is the environment at TANO = 5 per m².
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from crawling.basics.declare import Results, results
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.basics.progress import checkpoint
from crawling.responses.green.patches import MOST_PREY, Patches, environment_at, highest_density
from crawling.responses.green.rules import Rule, best_rule, naive_rule, waage_rule, waage_step
from crawling.responses.model import Model, each_density

# How results are labelled on an axis
A_RATE = {"label": "attack rate per predator"}
A_RULE = {"label": "time to leave", "index": "Prey number, k"}

LIMIT_MARGIN = 1 + 1e-9  # a density at the limit may pass it by rounding


@dataclass(frozen=True, kw_only=True)
class Advantage:
    """The best rule beside the naive one."""

    leaves_early: bool  # whether the two differ at all
    gain: float  # in the rate, as a share of the naive rate
    stay: float  # the share of a patch that is searched, on average


def best_rule_at(patches: Patches, density: float) -> Rule:
    """The best rule at a prey density, which must be within the model's limit."""
    checkpoint()
    if density > highest_density(patches) * LIMIT_MARGIN:
        raise CrawlingError(
            f"GREEN takes at most {MOST_PREY} prey in a good patch, which here is a density of "
            f"{highest_density(patches):.6g}, not {density:.6g}; lower the density or PATCH"
        )
    return best_rule(environment_at(patches, density), patches.TAU)


def rate(patches: Patches, densities: Array) -> Array:
    """A at each density."""
    per_search = each_density(lambda density: best_rule_at(patches, density).rate, densities)
    return per_search / patches.TPATCH


def advantage(patches: Patches, density: float) -> Advantage:
    best = best_rule_at(patches, density)
    naive = naive_rule(environment_at(patches, density), patches.TAU)
    gain = best.rate / naive.rate - 1 if best.stops else 0.0
    return Advantage(leaves_early=bool(best.stops), gain=gain, stay=best.stay)


def details(patches: Patches, density: float) -> Results:
    environment, best = environment_at(patches, density), best_rule_at(patches, density)
    waage = waage_rule(environment, patches.TAU, patches.WSTEP or waage_step(best))
    return {
        "NAIVE": naive_rule(environment, patches.TAU).rate / patches.TPATCH,
        "WAAGE": waage.rate / patches.TPATCH,
        "ET": best.stay,
        "XSTAR": len(best.stops),
        "TSTOP": tuple(best.stops),
        "TWAAGE": tuple(waage.stops),
        "ENV": tuple(environment),
    }


def unused(values: Mapping[str, Any]) -> tuple[str, ...]:
    """The input that the density takes the place of."""
    return {"GOOD": ("LAM2",), "SHARE": ("P2",)}.get(values["VARY"], ())


def check(patches: Patches) -> None:
    if patches.VARY != "GOOD" and patches.LAM1 > patches.LAM2:
        raise CrawlingError(
            f"LAM1 = {patches.LAM1:g} (poor patches) exceeds LAM2 = {patches.LAM2:g} (good)"
        )


MODEL = Model(
    name="GREEN",
    title="the best rule for leaving a patch",
    equation="A = R/TPATCH, where R = (prey found in a patch)/(ET + TAU) under the best rule",
    source="an undated report by R. F. Green, eq. A5 to A12",
    parameters=Patches,
    rate=rate,
    asks=("VARY", "P2", "LAM1", "LAM2", "TAU"),
    unused=unused,
    results=results(
        "GREEN",
        "TANO, P2, LAM1, LAM2, TAU, VARY and PATCH",
        ("NAIVE", "/day", "attack rate when every patch is searched to the end", A_RATE),
        ("WAAGE", "/day", "attack rate under Waage's straight-line rule", A_RATE),
        ("ET", "patch searches", "mean time in a patch"),
        ("XSTAR", "", "prey after which the forager stays to the end"),
        ("TSTOP()", "patch searches", "time to leave if prey number k is not yet found", A_RULE),
        ("TWAAGE()", "patch searches", "the same under Waage's rule", A_RULE),
        (
            "ENV()",
            "",
            "P2, LAM1 and LAM2 as they are at this density",
            {"index": "P2, LAM1 and LAM2 in turn"},
        ),
    ),
    details=details,
    check=check,
    costly=True,
    limit=highest_density,
)
