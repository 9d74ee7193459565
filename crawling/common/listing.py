"""The common block written out: for DISPLAY, for SAVE, and for the archive."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from crawling.basics.declare import Scalar, Variable
from crawling.basics.text import exactly, rounded
from crawling.common.block import Block
from crawling.common.subscripts import Element, Reference, elements, label
from crawling.common.variables import DEFAULTS, GROUPS, INPUTS, described, why_ignored

RESULT_DIGITS = 10


def whole(variable: Variable) -> Reference:
    return Reference(variable, (None,) * len(variable.shape))


def display_lines(block: Block, ref: Reference) -> list[str]:
    variable = ref.variable
    note = described(variable) + ("" if block.is_known(variable) else " (not computed)")
    lines = [
        f"{label(variable, element)} = "
        f"{rounded(value, RESULT_DIGITS) if variable.is_result else exactly(value)}  # {note}"
        for element, value in block.read(ref).items()
    ]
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
    changed = differences(DEFAULTS, block.inputs).items()
    return {
        text: new for text, new in changed if not why_ignored(INPUTS[name_in(text)], block.inputs)
    }


def snapshot(block: Block) -> dict[str, Scalar]:
    """The inputs in use, and any others that have been changed: `Block.of` restores the block."""
    used = (variable for variable in INPUTS.values() if not why_ignored(variable, block.inputs))
    found = labelled(block, used) | differences(DEFAULTS, block.inputs)
    del found["PACE"]
    return choices_first(found)


def choices_first(values: Mapping[str, Scalar]) -> dict[str, Scalar]:
    """The order for a script, in which no SET comes before the choice that makes it count."""
    return dict(sorted(values.items(), key=lambda item: not isinstance(item[1], str)))


def name_in(text: str) -> str:
    """The variable's name in a label."""
    return text.partition("(")[0]


def set_lines(block: Block) -> list[str]:
    """Every input as a SET line, group by group, with the groups in use first."""
    values = choices_first(labelled(block, INPUTS.values()) | differences(DEFAULTS, block.inputs))
    groups = {name: each for name, each in GROUPS.items() if any(not v.is_result for v in each)}
    unused = {
        name
        for name, members in groups.items()
        if all(why_ignored(variable, block.inputs) for variable in members)
    }
    lines = []
    for group in sorted(groups, key=unused.__contains__):
        lines += ["", f"* {group}" + (f" (not used by {block.model.name})" * (group in unused))]
        for text, value in values.items():
            variable = INPUTS[name_in(text)]
            if variable.group == group:
                lines.append(f"{f'SET {text} = {exactly(value)}':<24}  # {described(variable)}")
    return lines
