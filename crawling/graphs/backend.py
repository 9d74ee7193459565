"""Loads matplotlib, whatever MPLBACKEND says. Import this before matplotlib itself.

A notebook passes its backend on to the programs that it starts, and matplotlib refuses to load if
it does not have that one. Files need no backend at all.
"""

import os
import sys
from contextlib import suppress


def _load_matplotlib() -> None:
    inherited = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = inherited
    with suppress(ValueError):  # if it is there after all, the user's own plots still get it
        matplotlib.rcParams["backend"] = inherited


if os.environ.get("MPLBACKEND") and "matplotlib" not in sys.modules:
    _load_matplotlib()
