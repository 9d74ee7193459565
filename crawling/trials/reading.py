"""The keys of FIT that say how to read the trials."""

from dataclasses import dataclass, replace

from crawling.basics.errors import CrawlingError, quoted
from crawling.trials.keys import Pairs, is_released_line, key, record_from, yes_or_no
from crawling.trials.rows import line_ranges
from crawling.trials.units import UNIT_NAMED


def _unit(name: str, text: str) -> str:
    unit = UNIT_NAMED.get(text.casefold())
    if not unit:
        raise CrawlingError(f"{name} must be week, day, h, min or s, not {quoted(text)}")
    return unit


@dataclass(frozen=True, kw_only=True)
class Reading:
    """An empty value means that the key was not given."""

    prey: str = key("", "the prey offered: a column, a number, alive+eaten or density*volume")
    eaten: str = key("", "the prey eaten: a column, a+b, a*b, or a,b if each holds a trial")
    alive: str = key("", "a column of survivors, in place of EATEN")
    time: str = key(
        "", "a trial's length: a column, a number, or clock times as end-start", shown="1"
    )
    unit: str = key(
        "",
        "week, day, h, min or s, for TIME",
        parse=_unit,
        choices=("week", "day", "h", "min", "s"),
        shown="the heading's, or day",
    )
    pred: str = key(
        "", 'predators in a trial: a column, a number, or 1 where "treatment!=control"', shown="1"
    )
    arena: str = key(
        "", "the arena's size: a column, a number of m², or a volume such as 0.5L", shown="1"
    )
    reps: str = key(
        "",
        "for means, the trials behind each row: a column or a number",
        shown="1",
    )
    se: str = key("", "the column of the means' standard errors")
    sd: str = key("", "a column of standard deviations, in place of SE")
    replaced: bool = key(
        False,
        "NO: prey run down, binomial counts. YES: Poisson counts",
        parse=yes_or_no,
        choices=("YES", "NO"),
        shown="NO",
    )
    amount: bool = key(
        False,
        "YES for masses, volumes or concentrations in place of counts",
        parse=yes_or_no,
        choices=("YES", "NO"),
        shown="NO",
    )
    subject: str = key("", "the column of the animal or block that trials share")
    recounted: str = key("", "the column of an arena that was counted again, with running totals")
    sheet: str = key("", "one sheet of a workbook", shown="the first that looks like trials")
    where: tuple[str, ...] = key(
        (), 'only some rows: "size=large", "temp>=20"; may be repeated', repeats=True
    )
    skip: tuple[range, ...] = key((), "lines to leave out, such as 12,40-45", parse=line_ranges)
    fill: str = key("", "columns in which an empty cell repeats the one above")
    by: tuple[str, ...] = key(
        (),
        "a fit for each value of a column, or of several as a,b, with tests of the differences",
        parse=lambda _name, text: tuple(text.split(",")),
    )
    check: str = key("", "the file's fingerprint; a companion script has it, to detect a change")
    as_released: bool = False  # by the rules of version 1.0, for a companion that it wrote
    may_grow: bool = False  # more prey may be left than were offered, as CONTROLS=GROW says

    @property
    def is_measured(self) -> bool:
        """Whether the prey need not be whole numbers."""
        return self.amount or self.may_grow

    def __post_init__(self) -> None:
        if self.alive and (self.eaten or self.replaced):
            raise CrawlingError(
                "ALIVE= stands in for EATEN=, and only where prey were not replaced"
            )
        if self.se and self.sd:
            raise CrawlingError("give SE= or SD=, and not both")


def reading_from(pairs: Pairs) -> Reading:
    may_grow = dict(pairs).get("CONTROLS", "").strip().upper() == "GROW"
    return replace(
        record_from(Reading, pairs), as_released=is_released_line(pairs), may_grow=may_grow
    )


def with_keys(how: Reading, pairs: Pairs) -> Reading:
    """The same reading, but for these keys."""
    given = record_from(Reading, pairs)
    changes = {name.lower(): getattr(given, name.lower()) for name, _ in pairs}
    changes["where"] = how.where + given.where
    return replace(how, **changes)
