"""Holling's 1973 predation model: from feeding behaviour or trials to the fate of populations.

The names in `__all__` are public, and keep working in later releases. Everything else is private.
"""

from typing import TYPE_CHECKING, Any

from crawling.basics.errors import CrawlingError
from crawling.basics.version import VERSION as __version__  # noqa: F401

if TYPE_CHECKING:
    from crawling.api import (
        Fit,
        Graph,
        ScriptRun,
        StableRegion,
        Trajectory,
        fit,
        read_archive,
        response,
        run_script,
        stable_region,
        trajectory,
    )

__all__ = [
    "CrawlingError",
    "Fit",
    "Graph",
    "ScriptRun",
    "StableRegion",
    "Trajectory",
    "fit",
    "read_archive",
    "response",
    "run_script",
    "stable_region",
    "trajectory",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """NumPy loads on first use, so that the command line starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module 'crawling' has no attribute {name!r}")
        from crawling import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
