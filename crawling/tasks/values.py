"""Values given as text: the right-hand side of a SET, which Python's keywords may hold too."""

import re

from crawling.basics.declare import Scalar, Variable
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import QUOTED, YES_OR_NO, is_number, number, unquote
from crawling.common.block import Block
from crawling.common.subscripts import Reference, elements
from crawling.common.values import checked, is_switch, takes_words
from crawling.common.variables import ALIASES, VARIABLES, why_ignored
from crawling.tasks.arithmetic import worked_out

SIGN = r"[-+*/^()·⋅×÷−–²³]"  # of arithmetic


def read_value(variable: Variable, text: str) -> Scalar:
    """One number or word, checked against the variable's declaration."""
    bare = unquote(text.strip()).strip()
    if not bare:
        raise CrawlingError(f"{variable.name} needs a value after =")
    if takes_words(variable):
        return checked(variable, bare)
    if is_switch(variable) and bare.upper() in YES_OR_NO:
        return checked(variable, YES_OR_NO[bare.upper()])
    try:
        value = number(bare)
    except CrawlingError as error:
        if len(re.findall(r"[^\s,]+", bare)) > 1 and "comma; write" not in str(error):
            raise CrawlingError(
                f"{variable.name} takes one number, not {quoted(text.strip())}"
            ) from None
        hint = "; YES and NO will do too" if is_switch(variable) else ""
        raise CrawlingError(f"{variable.name}: {error}{hint}") from None
    return checked(variable, value)


def between_commas(text: str) -> list[str]:
    """The parts of a list. A comma within brackets or quotes belongs to its part."""
    parts, depth = [""], 0
    for piece in re.findall(rf"{QUOTED}|.", text, re.DOTALL):
        depth += {"(": 1, ")": -1}.get(piece, 0)
        if piece == "," and depth <= 0:
            parts.append("")
        else:
            parts[-1] += piece
    return [part.strip() for part in parts]


def is_arithmetic(variable: Variable, text: str) -> bool:
    """Whether `text` has to be worked out. Plain numbers and words never have."""
    words = re.findall(r"[^\s,]+", unquote(text.strip()).upper())
    if takes_words(variable) or all(is_number(unquote(word)) for word in words):
        return False
    if is_switch(variable) and all(word in YES_OR_NO for word in words):  # Y is a variable too
        return False
    return any(word in VARIABLES or word in ALIASES or re.search(SIGN, word) for word in words)


def _read_one(block: Block, variable: Variable, text: str) -> Scalar:
    if is_arithmetic(variable, text):
        return checked(variable, worked_out(block, variable, unquote(text.strip())))
    return read_value(variable, text)


def _read_list(block: Block, variable: Variable, text: str) -> list[Scalar]:
    """Numbers with commas or spaces between them. Arithmetic needs the commas."""
    text = text.strip()
    if is_arithmetic(variable, text):
        parts = between_commas(text)
    elif re.search(r"\d,\d", text) and re.search(r"[^\s,][\s;]+[^\s,]", text):
        raise CrawlingError(f"{quoted(text)} seems to have a decimal comma; write a point")
    else:
        parts = re.split(r"\s*,\s*|\s+", text)
    if text and not all(parts):
        raise CrawlingError(f"the list for {variable.name} has an empty place")
    return [_read_one(block, variable, part) for part in parts]


def set_from_text(block: Block, ref: Reference, text: str) -> None:
    """Give a variable, or some elements of an array, the values in `text`."""
    variable, shape = ref.variable, block.shape(ref.variable)
    places = len(elements(ref, shape, shape))
    values = (
        [_read_one(block, variable, text)] if places == 1 else _read_list(block, variable, text)
    )
    try:
        block.put(ref, values)
    except CrawlingError as error:
        if 0 < places < len(values) and "," in text:
            raise CrawlingError(f"{error}; a decimal comma must be a point") from None
        raise
    block.given |= {variable.name}


def why_futile(block: Block, ref: Reference, *, paused: bool, changed: bool) -> list[str]:
    """Warnings that a value which has just been set will have no effect."""
    variable = ref.variable
    if variable.is_result:
        return [
            f"{variable.name} is a result, so the next run replaces it; "
            f"it is decided by {variable.decided_by}"
        ]
    warnings = []
    if variable.follows and ref.subscripts[0] == range(1, 2):
        warnings.append(f"{variable.name}(1) always follows {variable.follows}")
    if changed and (why := why_ignored(variable, block.inputs)):
        warnings.append(why)
    if changed and variable.name == "DICHL" and block.inputs["DICHL"] and not paused:
        warnings.append("a trajectory starts with DICHL = 0; set it at a pause, such as BREAK 0")
    return warnings
