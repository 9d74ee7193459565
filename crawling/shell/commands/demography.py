"""DEMOGRAPHY, and its dialog."""

from collections.abc import Callable
from functools import partial
from typing import Any

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import listed
from crawling.common.units import in_terms_of, per_of
from crawling.shell.commands.registry import COMMANDS, Purpose, arguments, command, split_command
from crawling.shell.dialog.questions import Dialog, Question
from crawling.shell.dialog.values import SKIP_THE_REST
from crawling.shell.session import Session
from crawling.tasks.demography import (
    TRAITS,
    Known,
    Trait,
    as_answer,
    box_commands,
    commands_for,
    read_answer,
)
from crawling.tasks.illustrative import is_illustrative

INTRO = (
    "Answer with a number, or with a range such as 100 to 300. Enter leaves an input as it is. "
    "Nothing changes until the last answer, and CANCEL drops them all."
)
UNANSWERED = "the script ended before DEMOGRAPHY had all its answers, so nothing was changed"


@command("DEMOGRAPHY", purpose=Purpose.DATA)
def demography(session: Session, text: str) -> None:
    """Describe how your two species breed and die, in an ecologist's terms.

    Trials measure only feeding. This asks for the rest: whether breeding is seasonal or continuous,
    how fast the prey multiply, their carrying capacity, the prey killed for each young predator,
    the predator's lifespan, and the starting densities. The prey get Beverton–Holt or logistic
    growth, a season is exact, and the box of phase space is made to suit them.

    An answer may be a range, such as 100 to 300, which becomes UNCERTAIN for RISK. It prints the
    commands that it ran, for use in a script, and one UNDO takes them all back. A script may also
    give the answers, one to a line.
    """
    arguments("DEMOGRAPHY", text, 0, 0)
    session.require_no_run("DEMOGRAPHY")
    session.dialogs.begin(_dialog(session))


def _dialog(session: Session) -> Dialog:
    breed = yield _question(
        session,
        prompt=lambda: f"Is breeding SEASONAL or CONTINUOUS? [{session.block.inputs['BREED']}]: ",
        accept=lambda text: _breed(text or session.block.inputs["BREED"]),
        intro=INTRO,
        choices=tuple(TRAITS),
        topic="BREED",
        takes_text=True,
    )
    if breed == SKIP_THE_REST:
        session.console.say("Nothing was changed.")
        return
    answers: dict[str, Known] = {}
    for trait in TRAITS[breed]:
        answer = yield _question(
            session,
            prompt=partial(_prompt, session, trait),
            accept=partial(_known, trait),
            topic=trait.name,
        )
        if answer == SKIP_THE_REST:
            break
        if answer:
            answers[trait.name] = answer
    _carry_out(session, breed, answers)


def _question(session: Session, *, prompt: Callable[[], str], **more: Any) -> Question:
    # A script that is short of an answer must stop, and not go on with the old demography.
    return Question(
        prompt=prompt,
        proceed=lambda: SKIP_THE_REST,
        greedy=not session.is_typing,
        unanswered=UNANSWERED,
        **more,
    )


def _breed(text: str) -> str:
    for breed in TRAITS:
        if breed.startswith(text.upper()):
            return breed
    raise CrawlingError(f"DEMOGRAPHY asks for SEASONAL or CONTINUOUS, not {quoted(text)}")


def _prompt(session: Session, trait: Trait) -> str:
    """An illustrative default is not offered, lest it be taken for advice."""
    block = session.block
    now = "" if is_illustrative(block, trait.name) else f" [{as_answer(trait, block)}]"
    return f"{in_terms_of(per_of(block.inputs), trait.question)}{now}: "


def _known(trait: Trait, text: str) -> Known | None:
    try:
        return read_answer(trait, text) if text else None
    except CrawlingError as error:
        raise CrawlingError(f"DEMOGRAPHY, for {trait.name}: {error}") from None


def _obeyed(session: Session, lines: list[str]) -> list[str]:
    for line in lines:
        name, rest = split_command(line)
        COMMANDS[name].obey(session, rest)
    return lines


def _carry_out(session: Session, breed: str, answers: dict[str, Known]) -> None:
    lines = _obeyed(session, commands_for(session.block, breed, answers))
    given = session.block.given
    lines += _obeyed(session, box_commands(session.block))
    session.console.lines(*lines)
    block = session.block
    block.given = given  # the box is our choice, so the next DEMOGRAPHY may make another
    if left := [each.name for each in TRAITS[breed] if is_illustrative(block, each.name)]:
        session.console.warn(f"an illustrative default still stands for {listed(left)}")
    if (
        breed == "SEASONAL"
        and block.inputs["DISC"] <= 0
        and (block.inputs["CAPA"] != 1 or block.inputs["SCRA"])
    ):
        session.console.warn("with DISC off, CAPA and SCRA also decide how many young a host gives")
    session.console.chat("RUN 5 now follows the populations, and RISK weighs the ranges.")
