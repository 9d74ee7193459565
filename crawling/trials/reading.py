"""The keys of FIT that say how to read the trials."""

from dataclasses import dataclass, replace

from crawling.basics.errors import CrawlingError, quoted
from crawling.trials.columns import unit_in
from crawling.trials.keys import Pairs, is_released_line, key, positive, record_from, yes_or_no


def _unit(name: str, text: str) -> str:
    unit = unit_in(text) if text.isalpha() else None
    if not unit:
        raise CrawlingError(f"{name} must be week, day, h, min or s, not {quoted(text)}")
    return unit


@dataclass(frozen=True, kw_only=True)
class Reading:
    """An empty value means that the key was not given."""

    prey: str = key("", "the column of prey offered", offers="column")
    eaten: str = key("", "the column of prey eaten", offers="column")
    alive: str = key("", "a column of survivors, in place of EATEN", offers="column")
    time: str = key("", "a trial's length: a column or a number", offers="column", shown="1")
    unit: str = key(
        "",
        "week, day, h, min or s, for TIME",
        parse=_unit,
        choices=("week", "day", "h", "min", "s"),
        shown="the heading's, or day",
    )
    pred: str = key("", "predators in a trial: a column or a number", offers="column", shown="1")
    arena: float = key(1.0, "the arena's area in m²", parse=positive, shown="1")
    replaced: bool = key(
        False,
        "NO: prey run down, binomial counts. YES: Poisson counts",
        parse=yes_or_no,
        choices=("YES", "NO"),
        shown="NO",
    )
    sheet: str = key("", "one sheet of a workbook", shown="the first that looks like trials")
    where: tuple[str, ...] = key(
        (), 'only some rows: "size=large", "temp>=20"; may be repeated', repeats=True
    )
    by: tuple[str, ...] = key(
        (),
        "a fit for each value of a column, with tests of the differences",
        parse=lambda _name, text: (text,),
        offers="column",
    )
    check: str = key("", "the file's fingerprint; a companion script has it, to detect a change")
    as_released: bool = False  # by the rules of version 1.0, for a companion that it wrote


def reading_from(pairs: Pairs) -> Reading:
    return replace(record_from(Reading, pairs), as_released=is_released_line(pairs))
