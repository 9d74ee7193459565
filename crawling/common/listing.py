"""The common block written out: for DISPLAY, for SAVE, and for the archive."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from crawling.basics.declare import Scalar, Variable
from crawling.basics.text import as_typed, rounded
from crawling.common.block import Block
from crawling.common.subscripts import Element, Reference, elements, label
from crawling.common.variables import DEFAULTS, GROUPS, INPUTS, TASTES, described, why_ignored

RESULT_DIGITS = 10
COMMENT_COLUMN = 24  # of a saved SET line


def whole(variable: Variable) -> Reference:
    """The reference to all of a variable."""
    return Reference(variable, (None,) * len(variable.shape))


def display_lines(block: Block, ref: Reference) -> list[str]:
    """What DISPLAY prints: a line for each element."""
    variable = ref.variable
    note = described(variable, block.inputs)
    if not block.is_known(variable):
        note += " (not computed)"
    lines = []
    for element, value in block.read(ref).items():
        shown = rounded(value, RESULT_DIGITS) if variable.is_result else as_typed(value)
        lines.append(f"{label(variable, element)} = {shown}  # {note}")
    return lines or [f"# {variable.name} holds no values: {note}"]


@cache
def _every_element(name: str) -> list[Element]:
    return elements(whole(INPUTS[name]), INPUTS[name].shape, INPUTS[name].shape)


def differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Scalar]:
    """The inputs that differ, under their labels, with their values `after`."""
    found: dict[str, Scalar] = {}
    for name, variable in INPUTS.items():
        if before[name] == after[name]:
            continue
        if not variable.shape:
            found[name] = after[name]
            continue
        for element, old, new in zip(_every_element(name), before[name], after[name], strict=True):
            if old != new:
                found[label(variable, element)] = new
    return found


def labelled(block: Block, variables: Iterable[Variable]) -> dict[str, Scalar]:
    """The values of these variables, as far as their arrays are in use."""
    return {
        label(variable, element): value
        for variable in variables
        for element, value in block.read(whole(variable)).items()
        if not (variable.follows and element == (1,))
    }


def changes_in_use(block: Block) -> dict[str, Scalar]:
    """The inputs that the model uses and that are not at their defaults, under their labels."""
    return {
        changed: value
        for changed, value in differences(DEFAULTS, block.inputs).items()
        if not why_ignored(INPUTS[name_in(changed)], block.inputs)
    }


def snapshot(block: Block) -> dict[str, Scalar]:
    """The inputs in use, and any others that have been changed: `Block.of` restores the block."""
    used = (variable for variable in INPUTS.values() if not why_ignored(variable, block.inputs))
    found = labelled(block, used) | differences(DEFAULTS, block.inputs)
    return choices_first({label: found[label] for label in found if label not in TASTES})


def choices_first(values: Mapping[str, Scalar]) -> dict[str, Scalar]:
    """The order for a script, in which no SET comes before the choice that makes it count."""
    return dict(sorted(values.items(), key=lambda item: not isinstance(item[1], str)))


def name_in(text: str) -> str:
    """The variable's name in a label."""
    return text.partition("(")[0]


def set_lines(block: Block) -> list[str]:
    """Every input as a SET line, group by group, with the groups in use first."""
    values = choices_first(labelled(block, INPUTS.values()) | differences(DEFAULTS, block.inputs))
    used: list[str] = []
    unused: list[str] = []
    for group, members in GROUPS.items():
        lines = [
            _set_line(block, name, value)
            for name, value in values.items()
            if INPUTS[name_in(name)].group == group
        ]
        if not lines:  # a group of results
            continue
        if all(why_ignored(variable, block.inputs) for variable in members):
            unused += ["", f"* {group} (not used by {block.model.name})", *lines]
        else:
            used += ["", f"* {group}", *lines]
    return used + unused


def _set_line(block: Block, name: str, value: Scalar) -> str:
    command = f"SET {name} = {as_typed(value)}"
    return f"{command:<{COMMENT_COLUMN}}  # {described(INPUTS[name_in(name)], block.inputs)}"


def saved_lines(block: Block) -> list[str]:
    """A script that restores the inputs and their uncertain ranges, whatever the block holds."""
    lines = ["PRESET MANTID", *set_lines(block)]
    if block.uncertain:
        lines += ["", "* Inputs that are only known to lie in a range"]
        lines += [known.command(name) for name, known in block.uncertain.items()]
    return lines
