"""Holling's 1973 predation model: from feeding behaviour or trials to the fate of populations.

The names in `__all__` are public, and keep working in later releases. Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from crawling.basics.errors import CrawlingError
from crawling.basics.version import VERSION as __version__  # noqa: F401

if TYPE_CHECKING:
    from crawling.api.counts import Calibration, calibrate
    from crawling.api.fits import Comparison, Fit, compare, fit
    from crawling.api.longrun import Attractor, RegimeMap, Sweep, attractor, regime_map, sweep
    from crawling.api.phase import (
        Equilibria,
        Equilibrium,
        Isoclines,
        StableRegion,
        equilibria,
        isoclines,
        stable_region,
    )
    from crawling.api.risk import Chances, Risk, chances, risk
    from crawling.api.runs import Trajectory, response, trajectory
    from crawling.api.script import ScriptRun, run_script
    from crawling.api.stored import Graph, read_archive
    from crawling.api.trial import Trial, trial

__all__ = [
    "Attractor",
    "Calibration",
    "Chances",
    "Comparison",
    "CrawlingError",
    "Equilibria",
    "Equilibrium",
    "Fit",
    "Graph",
    "Isoclines",
    "RegimeMap",
    "Risk",
    "ScriptRun",
    "StableRegion",
    "Sweep",
    "Trajectory",
    "Trial",
    "attractor",
    "calibrate",
    "chances",
    "compare",
    "equilibria",
    "fit",
    "isoclines",
    "read_archive",
    "regime_map",
    "response",
    "risk",
    "run_script",
    "stable_region",
    "sweep",
    "trajectory",
    "trial",
]

# The module of crawling.api that holds each name
_HOMES = {
    "counts": ("Calibration", "calibrate"),
    "fits": ("Comparison", "Fit", "compare", "fit"),
    "longrun": ("Attractor", "RegimeMap", "Sweep", "attractor", "regime_map", "sweep"),
    "phase": (
        "Equilibria",
        "Equilibrium",
        "Isoclines",
        "StableRegion",
        "equilibria",
        "isoclines",
        "stable_region",
    ),
    "risk": ("Chances", "Risk", "chances", "risk"),
    "runs": ("Trajectory", "response", "trajectory"),
    "script": ("ScriptRun", "run_script"),
    "stored": ("Graph", "read_archive"),
    "trial": ("Trial", "trial"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """NumPy loads on first use, so that the command line starts quickly."""
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"crawling.api.{module}"), name)
        raise AttributeError(f"module 'crawling' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
