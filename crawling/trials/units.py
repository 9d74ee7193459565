"""Units of time, area and volume, in headings and in cells."""

import datetime
import re
import unicodedata

from crawling.basics.numerics import Array
from crawling.trials.cells import value_of
from crawling.trials.words import TIME_UNITS, Sense, sense_of, words_of

DAYS = {"week": 7.0, "day": 1.0, "h": 1 / 24, "min": 1 / 1440, "s": 1 / 86400}
SQUARE_METRES = {
    "m²": 1.0,
    "dm²": 1e-2,
    "cm²": 1e-4,
    "mm²": 1e-6,
    "km²": 1e6,
    "ha": 1e4,
    "ft²": 0.3048**2,
    "in²": 0.0254**2,
}
# What else an arena may be measured in, with its spellings. None is ever converted.
OTHER_SIZES = {
    "L": "l litre litres liter liters",
    "mL": "ml millilitre millilitres milliliter milliliters",
    "µL": "μl ul",
    "m³": "m3",
    "dm³": "dm3",
    "cm³": "cm3",
    "leaf": "leaf leaves",
    "plant": "plant plants",
}
UNIT_NAMED = {word: unit for unit, words in TIME_UNITS.items() for word in words.split()}

_AMOUNT = r"([0-9]+(?:[.,][0-9]+)?(?:e[+-]?[0-9]+)?)[\s-]*([a-z]+)\.?,?\s*"
_CLOCK = r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?"
_CLOCK_FACES = (["h", "min"], ["h", "min", "s"], ["min", "s"])  # as in "Duration (hr:min)"
_LONGEST_DURATION = 60  # characters


def time_unit_in(heading: str) -> str | None:
    """The unit that a heading such as "Time (h)" or ElapsedHrs declares."""
    for text in (*re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading), heading):
        units = [UNIT_NAMED[word] for word in words_of(text) if word in UNIT_NAMED]
        if units in _CLOCK_FACES:
            return units[0]
        if units:
            return units[-1]
    return None


def length_mentioned(text: str) -> tuple[str, str] | None:
    """The number and the unit of a length of time in some text, such as eaten_48h."""
    for amount, word in re.findall(r"(?<![0-9.:])" + _AMOUNT, text.casefold()):
        if word in UNIT_NAMED and value_of(amount):
            return amount.replace(",", "."), UNIT_NAMED[word]
    return None


def is_clock(cell: str) -> bool:
    """Whether a cell such as 9:30 could be a time of day."""
    found = re.fullmatch(_CLOCK, cell)
    return found is not None and int(found[1]) < 24


def moment_in(cell: str) -> float | None:
    """A time of day such as 9:30 or 2:15 pm, or a date such as 2024-05-17 09:30, in days.

    Only a time of day is under 1.
    """
    if found := re.fullmatch(r"([0-9:.]+) ?(?:([ap])\.?m\.?)?", cell.casefold()):
        days = days_in(found[1]) if is_clock(found[1]) else None
        if days is not None and found[2]:
            return days % 0.5 + (0.5 if found[2] == "p" else 0.0)
        return days
    try:
        moment = datetime.datetime.fromisoformat(cell.replace("/", "-")).replace(tzinfo=None)
    except ValueError:
        return None
    return (moment - datetime.datetime.min) / datetime.timedelta(days=1) + 1


def days_between(start: Array, end: Array) -> Array:
    """From one moment to another. A time of day that is no later than the start is the next day."""
    return end - start + ((end <= start) & (start < 1))


def has_two_parts(cell: str) -> bool:
    """Whether a cell such as 6:30 could be hours and minutes, or minutes and seconds."""
    found = re.fullmatch(_CLOCK, cell)
    return found is not None and found[3] is None


def days_in(cell: str, unit: str = "h") -> float | None:
    """A duration such as 24h, "1 h 30 min", 6:00:00 or "2 days 06:00:00", in days.

    `unit` says whether 6:30 begins with hours or with minutes.
    """
    found = re.fullmatch(rf"(?P<amounts>(?:{_AMOUNT})*)(?P<clock>{_CLOCK})?", _spelled(cell))
    if not found or not found[0]:
        return None
    days = 0.0
    for amount, word in re.findall(_AMOUNT, found["amounts"]):
        value = value_of(amount)
        if word not in UNIT_NAMED or value is None:
            return None
        days += value * DAYS[UNIT_NAMED[word]]
    if found["clock"]:
        parts = [float(part) for part in found["clock"].split(":")]
        first = "min" if len(parts) == 2 and unit == "min" else "h"
        days += sum(part / 60**place for place, part in enumerate(parts)) * DAYS[first]
    return days


def _spelled(cell: str) -> str:
    """1h30 as 1h30min. A cell that is too long to be a duration becomes empty."""
    if len(cell) > _LONGEST_DURATION:
        return ""
    return re.sub(r"^([0-9]+ ?h ?[0-5][0-9])m?$", r"\1min", cell.casefold())


def size_in(text: str) -> tuple[str, str] | None:
    """The number and the unit of an arena such as 0.5L or "50 cm2"."""
    found = re.fullmatch(r"([0-9.]+(?:[eE][+-]?[0-9]+)?)\s*([^\W\d]+\^?[23]?)", text.strip())
    unit = found and (other_size_in(f"({found[2]})") or area_unit_in(found[2]))
    return (found[1], unit) if found and unit else None


def other_size_in(heading: str) -> str | None:
    """The volume or the like that ends a heading, as in "Volume (L)" or volume_ml."""
    plain = unicodedata.normalize("NFKC", heading).casefold().replace("^", "")
    last = re.findall(r"[^\W_]+", plain)[-1:]
    if "/" in plain or re.search(r"(?<![a-z])per(?![a-z])", plain):  # a density, and no size
        return None
    return next(
        (unit for unit, words in OTHER_SIZES.items() if set(last) & set(words.split())), None
    )


def space_unit_in(heading: str) -> str:
    """The unit of area or volume anywhere in a heading, as in "Density (ind/L)"; or ""."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).casefold())
    volumes = [unit for unit, spelled in OTHER_SIZES.items() if set(words) & set(spelled.split())]
    return volumes[0] if volumes else area_unit_in(heading) or ""


def area_unit_in(heading: str) -> str | None:
    """The unit of area in a heading: "" if it gives none, and None if it gives another unit."""
    text = " ".join(words_of(heading))
    text = re.sub(r"\b(?:sq|square) ?([a-z]+)", r"\1 2", text)
    text = re.sub(r"(?:(c)enti|(m)illi)?met(?:er|re)s?\b", r"\1\2m", text)
    for unit in SQUARE_METRES:
        if re.search(rf"\b{unit.replace('²', ' 2')}\b", text):
            return unit
    other_unit = any(sense_of(word) in (Sense.SPACE_UNIT, Sense.QUANTITY) for word in text.split())
    return None if other_unit or re.search(r"[(\[][^()\[\]]+[)\]]", heading) else ""
