"""What the command line decides."""

from dataclasses import dataclass
from pathlib import Path

from crawling.basics.errors import CrawlingError
from crawling.basics.files import explained
from crawling.basics.text import plain


@dataclass(frozen=True)
class Settings:
    plots: Path = Path("plots")
    display: str = "auto"
    echo: bool = False
    debug: bool = False

    def path(self, name: str, writing: bool = False) -> Path:
        """Where a file is. One whose name begins with a dash lives in the plots folder."""
        if not name or "\0" in name:
            raise CrawlingError("a file name cannot be empty, or hold a zero byte")
        if plain(name[0]) != "-":
            path = Path(name)
            try:
                return path.expanduser()
            except RuntimeError:  # no such user, as in the ~$ of a lock file
                return path
        if writing:
            with explained("create the folder", self.plots):
                self.plots.mkdir(parents=True, exist_ok=True)
        name = "-" + name[1:]
        return self.plots / (name.upper() if name.upper() in ("-PLOT", "-PLTPAR", "-PAR") else name)
