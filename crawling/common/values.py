"""The right-hand side of a SET: read, and checked against the variable's declaration."""

import re

from crawling.basics.declare import SWITCH, Scalar, Variable
from crawling.basics.errors import CrawlingError, did_you_mean, quoted
from crawling.basics.text import exactly, number, unquote
from crawling.common.subscripts import label, reference
from crawling.common.variables import POINT_RESULTS, allowed

YES_OR_NO = {"YES": 1, "Y": 1, "ON": 1, "TRUE": 1, "NO": 0, "N": 0, "OFF": 0, "FALSE": 0}


def is_switch(variable: Variable) -> bool:
    return variable.range.low == SWITCH.low


def words_for(variable: Variable) -> tuple[str, ...]:
    """What completion offers as its value."""
    return ("YES", "NO") if is_switch(variable) else variable.choices


def read_value(variable: Variable, text: str) -> Scalar:
    word = unquote(text.strip()).strip().upper()
    if not word:
        raise CrawlingError(f"{variable.name} needs a value after =")
    if variable.name == "YVAR":
        return _y_variable(word)
    if variable.choices:
        if word not in variable.choices:
            raise CrawlingError(
                f"{variable.name} must be {allowed(variable)}, not {quoted(word)}"
                + did_you_mean(word, variable.choices)
            )
        return word
    if is_switch(variable) and word in YES_OR_NO:
        return checked(variable, YES_OR_NO[word])
    try:
        value = number(unquote(text.strip()))
    except CrawlingError as error:
        if len(re.findall(r"[^\s,]+", word)) > 1 and "decimal comma" not in str(error):
            raise CrawlingError(
                f"{variable.name} takes one number, not {quoted(text.strip())}"
            ) from None
        hint = "; YES and NO will do too" if is_switch(variable) else ""
        raise CrawlingError(f"{variable.name}: {error}{hint}") from None
    return checked(variable, value)


def checked(variable: Variable, value: float) -> float:
    if value not in variable.range or (variable.range.whole and not float(value).is_integer()):
        raise CrawlingError(f"{variable.name} must be {allowed(variable)}, not {exactly(value)}")
    return int(value) if variable.range.whole and not variable.shape else float(value)


def read_list(variable: Variable, text: str) -> list[Scalar]:
    """Numbers with commas or spaces between them."""
    text = text.strip()
    if re.search(r"\d,\d", text) and re.search(r"[^\s,][\s;]+[^\s,]", text):
        raise CrawlingError(f"{quoted(text)} seems to have a decimal comma; write a point")
    parts = re.split(r"\s*,\s*|\s+", text)
    if text and not all(parts):
        raise CrawlingError(f"the list for {variable.name} has an empty place")
    return [read_value(variable, part) for part in parts]


def _y_variable(word: str) -> str:
    if word == "AUTO":
        return word
    variable, subscripts = reference(word)
    if variable.name not in POINT_RESULTS or variable.choices:
        raise CrawlingError(
            f"YVAR must be AUTO or a number that is worked out at each point, such as A, TS or "
            f"X(1); {variable.name} is not"
        )
    if not all(subscript and len(subscript) == 1 for subscript in subscripts):
        raise CrawlingError(f"YVAR takes one element of an array, such as {variable.name}(1)")
    return label(variable, tuple(subscript[0] for subscript in subscripts if subscript))
