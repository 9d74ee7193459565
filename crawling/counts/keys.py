"""The keys of OBSERVED and CALIBRATE that say how to read the counts."""

from dataclasses import dataclass

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import listed
from crawling.trials.keys import key, positive
from crawling.trials.rows import line_ranges
from crawling.trials.units import DAYS, UNIT_NAMED

GENERATION = "generation"  # which has no length in days
DAYS_IN = {"year": 365.25, "month": 365.25 / 12, **DAYS}
UNITS = (GENERATION, *DAYS_IN)


def unit_named(word: str) -> str | None:
    """The unit of time that a word such as Weeks or hr is."""
    word = word.casefold()
    singular = word.removesuffix("s")
    return singular if singular in UNITS else UNIT_NAMED.get(word)


def _unit(name: str, text: str) -> str:
    if unit := unit_named(text):
        return unit
    raise CrawlingError(f"{name} must be {listed(list(UNITS), 'or')}, not {quoted(text)}")


@dataclass(frozen=True, kw_only=True)
class Layout:
    """An empty value means that the key was not given."""

    time: str = key("", "the column of times or dates")
    prey: str = key("", "the column of prey; with SPECIES, their name in it")
    pred: str = key("", "the same for the predators; either may be left out")
    unit: str = key(
        "",
        "year, month, week, day, h, min, s or generation",
        parse=_unit,
        choices=UNITS,
        shown="the heading's",
    )
    species: str = key("", "for a row to each species and time, the column that names it")
    count: str = key("", "with SPECIES, the column of counts")
    series: str = key("", "a column that marks replicate populations")
    area: float = key(
        1.0,
        "the area that each count is from, in m² or in PER; it divides them",
        parse=positive,
        shown="1",
    )
    where: tuple[str, ...] = key(
        (), 'only some rows: "site=north", "day<=60"; may be repeated', repeats=True
    )
    skip: tuple[range, ...] = key((), "lines to leave out, such as 12,40-45", parse=line_ranges)
    sheet: str = key("", "one sheet of a workbook")
    check: str = key("", "the file's fingerprint; a companion script has it, to detect a change")

    def __post_init__(self) -> None:
        if bool(self.species) != bool(self.count):
            raise CrawlingError("SPECIES= and COUNT= go together")
