"""What the command line decides."""

from dataclasses import dataclass
from pathlib import Path

from crawling.basics.paths import PLOTS, locate


@dataclass(frozen=True)
class Settings:
    plots: Path = PLOTS
    display: str = "auto"
    echo: bool = False
    debug: bool = False

    def path(self, name: str, writing: bool = False) -> Path:
        """Where a file is. One whose name begins with a dash lives in the plots folder."""
        return locate(name, plots=self.plots, writing=writing)
