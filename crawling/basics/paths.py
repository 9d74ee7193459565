"""Where the file is that a user names."""

from pathlib import Path

from crawling.basics.errors import CrawlingError
from crawling.basics.files import explained
from crawling.basics.text import plain

PLOTS = Path("plots")  # the folder for scratch files, unless the user names another
CASELESS = ("-PLOT", "-PLTPAR", "-PAR")  # the scratch files of 1973, however they are typed


def expanded(path: Path) -> Path:
    """The path with a leading ~ replaced by the home folder."""
    try:
        return path.expanduser()
    except RuntimeError:  # no such user, as in the ~$ of a spreadsheet's lock file
        return path


def locate(name: str, *, plots: Path = PLOTS, writing: bool = False) -> Path:
    """The path of a file. One whose name begins with a dash lives in the folder `plots`."""
    if not name or "\0" in name:
        raise CrawlingError("a file name cannot be empty, or hold a zero byte")
    if plain(name[0]) != "-":
        return expanded(Path(name))
    folder = expanded(plots)
    if writing:
        with explained("create the folder", folder):
            folder.mkdir(parents=True, exist_ok=True)
    name = "-" + name[1:]
    return folder / (name.upper() if name.upper() in CASELESS else name)
