"""FIT."""

import re

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import QUOTED, WORD, unquote
from crawling.jobs.fit_keys import KEYS
from crawling.shell.commands.registry import command
from crawling.shell.session import Session
from crawling.trials.keys import checked

# A value is quoted, or runs to the next space that does not follow a comma.
_PAIR = re.compile(rf"\s*(\w+)\s*=\s*((?:{QUOTED})(?!\S)|\S+(?:(?<=,)\s+(?!\w+\s*=)\S+)*)")


@command("FIT file [KEY=value]...", completes="file", keywords=tuple(f"{key}=" for key in KEYS))
def fit(session: Session, text: str) -> None:
    """Fit feeding trials, and put the best model into the common block.

    The fit is by maximum likelihood. The file is delimited text or .xlsx, with a row for each
    trial.

      PREY= EATEN=  columns of prey offered and eaten; usual headings are recognised
      ALIVE=        a column of survivors, in place of EATEN
      SHEET=        one sheet of a workbook [the first that looks like trials]
      TIME= PRED=   trial length and predators in a trial: a column or a number [1]
      UNIT=         week, day, h, min or s, for TIME [day, unless the heading gives another]
      ARENA=        area of the arena in m² [1]
      REPLACED=     NO: prey run down, binomial counts. YES: Poisson counts [NO]
      MODEL=        one model [TYPE1, TYPE2, TYPE3, IVLEV and SSS, ranked by AICc]
      FREE=         variables to estimate, such as VR,AM; the rest keep their values
      WHERE=        only some rows: "size=large", "temp>=20"; may be repeated
      BY=           a fit for each value of a column, with tests of the differences
      BOOT= SEED=   bootstrap resamples, 0 for none [999], and their seed [1973]
      CHECK=        the file's fingerprint; a companion script has it, to detect a change

    LOGLIK and AICC describe the best fit, and LOWER(i) and UPPER(i) hold the 95% interval of its
    i-th estimate. With BY the common block is left as it is.

    Example: FIT trials.csv TIME=24 UNIT=h ARENA=0.25
    """
    from crawling.jobs.fit import carry_out  # SciPy is slow to load

    session.require_no_run("FIT")
    name = re.match(WORD, text)
    if not name or _PAIR.match(text):
        raise CrawlingError("usage: FIT file [KEY=value]...")
    carry_out(session, unquote(name[0]), keys_in(text[name.end() :]))


def keys_in(text: str) -> list[tuple[str, str]]:
    pairs: list[tuple[str, str]] = []
    at = 0
    while at < len(text):
        found = _PAIR.match(text, at)
        if not found:
            raise CrawlingError(
                f"FIT expects KEY=value, not {quoted(text[at:].strip())}; quote any spaces"
            )
        pairs.append((found[1].upper(), unquote(found[2])))
        at = found.end()
    return checked_keys(pairs)


def checked_keys(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    return checked(pairs, KEYS)
