"""The questions that ask for the values of variables."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from crawling.basics.errors import CrawlingError
from crawling.basics.text import exactly
from crawling.common.block import Block
from crawling.common.subscripts import reference
from crawling.common.units import in_terms_of, per_of
from crawling.common.values import is_switch, words_for
from crawling.common.variables import why_ignored
from crawling.shell.dialog.questions import Dialog, Question
from crawling.shell.session import Session
from crawling.tasks.values import set_from_text

SKIP_THE_REST = "SKIP"  # the answer when CONTINUE cuts the questions short


@dataclass(frozen=True)
class Wanted:
    """A value to ask for."""

    label: str  # such as TANO or PBOX(2)
    wording: str = ""  # if the variable's own will not do
    above: str = ""  # the label of a value that it must exceed


def ask_values(session: Session, wanted: Iterable[Wanted], *, into: Block | None = None) -> Dialog:
    """Ask for those that the model uses. Returns whether CONTINUE cut the questions short.

    The answers go into the common block, unless another is given.
    """
    for each in wanted:
        if why_ignored(reference(each.label).variable, session.block.inputs):
            continue
        answer = yield _question(each, lambda: into or session.block)
        if answer == SKIP_THE_REST:
            return True
    return False


def _question(wanted: Wanted, target: Callable[[], Block]) -> Question:
    """`target` gives the block afresh, for a command such as UNDO may replace it meanwhile."""
    variable = reference(wanted.label).variable

    def accept(text: str) -> None:
        block = target().copy()
        if text:
            set_from_text(block, reference(wanted.label), text)
        if wanted.above:
            low, high = _value(block, wanted.above), _value(block, wanted.label)
            if float(high) <= float(low):
                raise CrawlingError(f"{wanted.label} must be above {wanted.above} = {exactly(low)}")
        target().inputs = block.inputs

    return Question(
        prompt=lambda: _prompt(target(), wanted),
        accept=accept,
        proceed=lambda: SKIP_THE_REST,
        choices=words_for(variable),
        topic=variable.name,
        takes_text=variable.read is not None,
    )


def _prompt(block: Block, wanted: Wanted) -> str:
    variable = reference(wanted.label).variable
    meaning = variable.meaning.partition(" in options")[0]
    wording = wanted.wording or variable.question or meaning[0].upper() + meaning[1:]
    name = f"{wanted.label}, {variable.unit}" if variable.unit else wanted.label
    value = _value(block, wanted.label)
    if is_switch(variable):
        value = "YES" if float(value) > 0 else "NO"
    asked = f"{wording} ({name})"
    return f"{in_terms_of(per_of(block.inputs), asked)} [{exactly(value)}]: "


def _value(block: Block, label: str) -> float | str:
    (value,) = block.read(reference(label)).values()
    return value
