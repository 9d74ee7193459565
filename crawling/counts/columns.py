"""Which columns hold the times and the counts. Only a plain heading is taken without its key."""

from collections.abc import Callable

from crawling.basics.errors import CrawlingError, quoted
from crawling.counts.keys import Layout, unit_named
from crawling.counts.times import are_dates
from crawling.trials.ambiguity import UnknownColumnError
from crawling.trials.evidence import Column, columns_of
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense, sense_of, senses_of, words_of

_PLAIN_COUNT = {Sense.COUNT, Sense.DENSITY, Sense.MEAN, Sense.PER_AREA}
_WANTED = {
    "PREY": "the column of prey",
    "PRED": "that of predators",
    "SPECIES": "a column that names each row's species, with COUNT=",
}


def choose_columns(sheet: Sheet, layout: Layout) -> tuple[dict[str, int], list[int]]:
    """The place of each key's column; and the other columns of numbers, if a species is missed."""
    named = ("SPECIES", "COUNT") if layout.species else ("PREY", "PRED")
    places: dict[str, int] = {}
    for name in ("TIME", *named, "SERIES"):
        if text := getattr(layout, name.lower()):
            at = sheet.column_named(name, text)
            for other in (other for other, taken in places.items() if taken == at):
                raise CrawlingError(f"{other} and {name} are both the column {quoted(text)}")
            places[name] = at
    columns = columns_of(sheet, sheet.rows)

    def find(name: str, is_it: Callable[[Column], bool]) -> None:
        if name in places:
            return
        found = [each.at for each in columns if each.at not in places.values() and is_it(each)]
        if len(found) == 1:
            places[name] = found[0]

    find("TIME", _holds_times)
    if "TIME" not in places:
        keys = {"TIME": "the column of times or dates"}
        raise UnknownColumnError("cannot tell which column holds the time", keys, sheet)
    if layout.species or layout.prey or layout.pred:  # so one key alone means one species alone
        return places, []
    find("PREY", lambda each: _counts(each, Sense.PREY))
    find("PRED", lambda each: _counts(each, Sense.PREDATOR))
    if not places.keys() & {"PREY", "PRED"}:
        raise UnknownColumnError("cannot tell which columns hold the counts", _WANTED, sheet, 2)
    others = [each.at for each in columns if each.is_numeric and each.at not in places.values()]
    return places, [] if places.keys() >= {"PREY", "PRED"} else others


def unit_in(heading: str) -> str:
    """The unit of time that a heading such as Year or "Time (weeks)" gives, if any."""
    says_time = Sense.TIME in senses_of(heading)  # without which H or D may be a mere letter
    units = [unit_named(word) for word in words_of(heading) if says_time or len(word) > 1]
    return next(filter(None, reversed(units)), "")


def _holds_times(column: Column) -> bool:
    words = words_of(column.heading)
    is_unit = len(words) == 1 and bool(unit_in(column.heading))
    is_time = Sense.TIME in column.senses and all(
        sense_of(word) is Sense.TIME or unit_named(word) for word in words
    )
    return (column.is_numeric and (is_unit or is_time)) or are_dates(column.texts)


def _counts(column: Column, species: Sense) -> bool:
    return column.is_numeric and column.senses - _PLAIN_COUNT == {species}
