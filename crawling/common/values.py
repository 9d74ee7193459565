"""Checking a number or a word against the declaration of its variable."""

from crawling.basics.declare import SWITCH, Scalar, Variable
from crawling.basics.errors import CrawlingError, did_you_mean, quoted
from crawling.basics.text import exactly
from crawling.common.subscripts import label, reference
from crawling.common.variables import POINT_RESULTS, allowed


def is_switch(variable: Variable) -> bool:
    return variable.range.low == SWITCH.low


def takes_words(variable: Variable) -> bool:
    return bool(variable.choices) or isinstance(variable.default, str)


def words_for(variable: Variable) -> tuple[str, ...]:
    """What completion offers as its value."""
    return ("YES", "NO") if is_switch(variable) else variable.choices


def checked(variable: Variable, value: Scalar) -> Scalar:
    """The value as the common block holds it, or CrawlingError if the variable cannot take it."""
    if takes_words(variable):
        return _checked_text(variable, exactly(value))
    if isinstance(value, str):
        raise CrawlingError(f"{variable.name}: {quoted(value)} is not a number")
    is_whole = float(value).is_integer()
    if value not in variable.range or (variable.range.whole and not is_whole):
        raise CrawlingError(f"{variable.name} must be {allowed(variable)}, not {exactly(value)}")
    if variable.range.whole and not variable.shape:
        return int(value)
    return float(value) + 0.0  # which turns -0 into 0


def _checked_text(variable: Variable, text: str) -> str:
    if variable.read:
        return variable.read(text)
    word = text.upper()
    if variable.name == "YVAR":
        return _y_variable(word)
    if word not in variable.choices:
        hint = did_you_mean(word, variable.choices)
        raise CrawlingError(
            f"{variable.name} must be {allowed(variable)}, not {quoted(word)}{hint}"
        )
    return word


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
