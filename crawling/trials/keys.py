"""How a key of FIT is declared: once, on the field of the record that uses it.

The command, HELP, completion, the companion script and Python all read these declarations.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from crawling.basics.errors import CrawlingError, did_you_mean, quoted
from crawling.basics.text import listed, number, quote, rounded, whole_number

Pairs = list[tuple[str, str]]  # each key in capitals, with its value as it was typed
Parser = Callable[[str, str], Any]  # from a key's name and its text to its value
Record = TypeVar("Record")

# Counts, times and areas within these bounds can be multiplied without overflow.
SMALLEST = 1e-12
LARGEST = 1e12

_YES = ("YES", "Y", "ON", "TRUE", "OK", "1")
_NO = ("NO", "N", "OFF", "FALSE", "0")
RELEASED_KEYS = {
    *("PREY", "EATEN", "ALIVE", "TIME", "PRED", "UNIT", "ARENA", "REPLACED", "SHEET", "WHERE"),
    *("BY", "MODEL", "FREE", "BOOT", "SEED", "CHECK"),
}


@dataclass(frozen=True, kw_only=True)
class Key:
    name: str
    meaning: str
    shown: str  # the default, as HELP prints it
    parse: Parser | None  # None takes one of `choices`, or else any text
    choices: tuple[str, ...]
    offers: str  # what else Tab offers: "variable", "model" or nothing
    repeats: bool  # may be given several times, and its value is a tuple

    def value(self, text: str) -> Any:
        if self.parse:
            return self.parse(self.name, text)
        if not self.choices:
            return text
        for choice in self.choices:
            if choice.upper() == text.strip().upper():
                return choice
        allowed = listed(list(self.choices), "or")
        raise CrawlingError(f"{self.name} must be {allowed}, not {quoted(text)}")


def key(
    default: Any,
    meaning: str,
    *,
    parse: Parser | None = None,
    choices: tuple[str, ...] = (),
    offers: str = "",
    repeats: bool = False,
    shown: str = "",
) -> Any:
    """Declare a field of a record as the key of the same name."""
    declared = Key(
        name="",
        meaning=meaning,
        shown=shown,
        parse=parse,
        choices=choices,
        offers=offers,
        repeats=repeats,
    )
    return field(default=default, metadata={"key": declared})


def keys_of(record: Any) -> dict[str, Key]:
    """The keys that a record's class declares, by name."""
    return {
        each.name.upper(): replace(each.metadata["key"], name=each.name.upper())
        for each in fields(record)
        if "key" in each.metadata
    }


def checked(pairs: Pairs, keys: Mapping[str, Key], command: str = "FIT") -> Pairs:
    """The same pairs, if each names a key, has a value, and is not wrongly repeated."""
    seen = set()
    for name, text in pairs:
        if name not in keys:
            hint = did_you_mean(name, keys) or f"; HELP {command} lists them"
            raise CrawlingError(f"{command} has no key {quoted(name)}{hint}")
        if not text.strip() or (name in seen and not keys[name].repeats):
            raise CrawlingError(f"{name}= must be given once, with a value")
        seen.add(name)
    return pairs


def record_from(record: type[Record], pairs: Pairs) -> Record:
    """The record that these pairs fill in. Keys of other records are passed over."""
    values = {}
    for name, declared in keys_of(record).items():
        given = [declared.value(text) for each, text in pairs if each == name]
        if given:
            values[name.lower()] = tuple(given) if declared.repeats else given[0]
    return record(**values)


def pairs_of(keywords: Mapping[str, Any], keys: Mapping[str, Key], command: str = "FIT") -> Pairs:
    """Python's keywords as checked pairs. None means not given, and a list means several."""
    pairs = []
    for keyword, value in keywords.items():
        if value is None:
            continue
        name = keyword.upper()
        several = hasattr(value, "__iter__") and not isinstance(value, str)
        texts = [str(each) for each in value] if several else [str(value)]
        if name in keys and keys[name].repeats:
            pairs += [(name, text) for text in texts]
        else:
            pairs.append((name, ",".join(texts)))
    return checked(pairs, keys, command)


def is_released_line(pairs: Pairs) -> bool:
    """Whether this is the FIT line of a companion script that version 1.0 wrote."""
    given = {name for name, _ in pairs}
    return "CHECK" in given and given <= RELEASED_KEYS


def value_text(text: str) -> str:
    """A key's value as it would be typed, with quotes only where they are needed."""
    needs_no_quotes = re.fullmatch(r"#[0-9]+|[\w.@+-]+(,[\w.@+-]+)*", text)
    return text if needs_no_quotes else quote(text)


def key_text(name: str, text: str) -> str:
    return f"{name}={value_text(text)}"


def pairs_text(pairs: Iterable[tuple[str, str]]) -> str:
    return " ".join(key_text(name, text) for name, text in pairs)


def whole(low: int, high: int) -> Parser:
    return lambda name, text: whole_number(text, name, low, high)


def names(_name: str, text: str) -> tuple[str, ...]:
    """The parts of a list such as VR,AM."""
    return tuple(part.strip() for part in text.split(",") if part.strip())


def yes_or_no(name: str, text: str) -> bool:
    if text.upper() not in _YES + _NO:
        raise CrawlingError(f"{name} must be YES or NO, not {quoted(text)}")
    return text.upper() in _YES


def positive(name: str, text: str) -> float:
    value = number(text)
    if not SMALLEST <= value <= LARGEST:
        raise CrawlingError(f"{name} must be from 1e-12 to 1e12, not {rounded(value)}")
    return value
