"""The guided dialog: items 2 to 5 of the memorandum's instructions."""

from collections.abc import Callable
from functools import partial
from typing import Any

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import exactly
from crawling.common.listing import changes_in_use
from crawling.common.subscripts import reference
from crawling.common.values import is_switch, words_for
from crawling.common.variables import why_ignored
from crawling.options import OPTIONS
from crawling.shell import simulation
from crawling.shell.commands import COMMANDS, unknown_command
from crawling.shell.dialog.menu import COMMAND_PROMPT
from crawling.shell.dialog.questions import Dialog, Question, yes_or_no
from crawling.shell.session import Session

CHOICES = tuple(map(str, OPTIONS))
GO = "GO"  # the answer when CONTINUE cuts the questions short
GO_ON = "Go on with this simulation? [YES]: "
BOX = {
    "ANOBOX(1)": "Lowest prey density in the space",
    "ANOBOX(2)": "Highest prey density in the space",
    "PBOX(1)": "Lowest predator density in the space",
    "PBOX(2)": "Highest predator density in the space",
}
START = {"TANO": "Starting prey density", "P": "Starting predator density", "NGEN": "Generations"}
WORDING = {"LEARN": "Is there to be predator learning?"}


def dialog(session: Session, option: int) -> Dialog:
    say = session.console.chat
    say(f"{OPTIONS[option].title}. Enter accepts [the value], ? explains it, and MENU goes back.")
    if changed := [
        f"{name} = {exactly(value)}" for name, value in changes_in_use(session.block).items()
    ]:
        shown = ", ".join(changed[:6] + ["..."] * (len(changed) > 6))
        say(f"Changed so far: {shown}. PRESET MANTID restores the defaults.")
    yield from _phase_space(session) if option == 5 else _curves(session, option)


def _curves(session: Session, option: int) -> Dialog:
    bounds = dict.fromkeys(OPTIONS[option].bounds, "")
    wanted = bounds | dict.fromkeys(OPTIONS[option].held, "") | _model_asks(session)
    yield from _simulate(session, option, "", (yield from _ask_values(session, wanted, option)))
    while True:
        choice = yield _menu(
            {
                "Stop": _obey(session, "STOP"),
                "Another option": lambda: "MENU",
                "The same curve over a smaller range": lambda: "REFINE",
                "Another curve on this graph": lambda: "ADD",
                "A new graph": lambda: "NEW",
                "Store this graph": _obey(session, "STORE"),
            }
        )
        if choice == "MENU":
            return _obey(session, "MENU")()
        if choice == "REFINE":
            yield from _refine(session, option)
        elif choice:
            yield from _simulate(session, option, "ADD" if choice == "ADD" else "", at_once=False)


def _refine(session: Session, option: int) -> Dialog:
    bounds = OPTIONS[option].bounds
    whole = {name: session.block.inputs[name] for name in bounds}
    yield from _ask_values(session, dict.fromkeys(bounds, ""), option)
    yield from _simulate(session, option, "REFINE", at_once=True)
    session.block.inputs |= whole  # the next curve should span the graph, as the others do


def _phase_space(session: Session) -> Dialog:
    at_once = yield from _ask_values(session, BOX | _model_asks(session), 5)
    storing = False
    if not at_once:
        prompt = "Store the graph in -PLOT after each trajectory? [NO]: "
        answer = yield Question(lambda: prompt, partial(yes_or_no, default=False), lambda: GO)
        at_once, storing = answer == GO, answer is True
    mode = ""
    while True:
        at_once = at_once or (yield from _ask_values(session, START, 5))
        yield from _simulate(session, 5, mode, at_once)
        if storing:  # now, so that nothing is lost however the program ends
            _attempt(session, _obey(session, "STORE"))
        mode, at_once, choice = "ADD", False, None
        while not choice:
            choice = yield _menu(
                {
                    "Another trajectory": lambda: "ADD",
                    "Another option": lambda: "MENU",
                    "Find and store the boundary of the stable region": partial(_boundary, session),
                    "Stop": _obey(session, "STOP"),
                    "Store this graph": _obey(session, "STORE"),
                }
            )
        if choice == "MENU":
            return _obey(session, "MENU")()


def _boundary(session: Session) -> None:
    _obey(session, "BOUNDARY")()
    _obey(session, "STORE")()


def _obey(session: Session, name: str) -> Callable[[], None]:
    return lambda: COMMANDS[name].obey(session, "")


def _attempt(session: Session, action: Callable[[], None]) -> bool:
    """At the keyboard an error must not end the dialog."""
    try:
        action()
    except CrawlingError as error:
        if session.scripts:
            raise
        session.console.error(str(error))
        return False
    return True


def _model_asks(session: Session) -> dict[str, str]:
    return {name: WORDING.get(name, "") for name in session.block.model.asks}


def _ask_values(session: Session, wanted: dict[str, str], option: int) -> Dialog:
    """Returns whether CONTINUE cut the questions short."""
    for label, wording in wanted.items():
        if why_ignored(reference(label).variable, session.block.inputs):
            continue
        if (yield _value_question(session, label, wording, option)) == GO:
            return True
    return False


def _value_question(session: Session, label: str, wording: str, option: int) -> Question:
    ref = reference(label)
    variable = ref.variable
    meaning = variable.meaning.partition(" in options")[0]
    wording = wording or meaning[0].upper() + meaning[1:]
    pairs = (OPTIONS[option].bounds, ("ANOBOX(1)", "ANOBOX(2)"), ("PBOX(1)", "PBOX(2)"))
    lower = next((pair[0] for pair in pairs if label in pair[1:]), None)

    def prompt() -> str:
        (value,) = session.block.read(ref).values()
        shown = ("YES" if float(value) > 0 else "NO") if is_switch(variable) else exactly(value)
        return f"{wording} ({', '.join(filter(None, [label, variable.unit]))}) [{shown}]: "

    def accept(text: str) -> None:
        block = session.block.copy()
        if text:
            block.assign(ref, text)
        if lower:
            (low,), (high,) = (block.read(each).values() for each in (reference(lower), ref))
            if float(high) <= float(low):
                raise CrawlingError(f"{label} must be above {lower} = {exactly(low)}")
        session.block.inputs = block.inputs

    return Question(
        prompt, accept, proceed=lambda: GO, choices=words_for(variable), topic=variable.name
    )


def _simulate(session: Session, option: int, mode: str, at_once: bool) -> Dialog:
    """Command mode, then the run, with a question after each interrupt."""

    def start() -> None:
        fits = session.graph and session.graph.kind == f"option{option}"
        simulation.start(session, option, mode if fits else "")

    started = at_once and _attempt(session, start)
    if not started and mode != "REFINE":
        what = "trajectory" if option == 5 else "curve"
        hint = (
            f"Command mode: SET or DISPLAY anything, then type CONTINUE (or C) to draw the {what}."
        )
        yield Question(lambda: COMMAND_PROMPT, proceed=start, intro=hint)

    def over() -> bool:
        return session.run is None

    def go_on(text: str) -> None:
        (simulation.resume if yes_or_no(text, default=True) else simulation.cancel)(session)

    while session.run:
        yield Question(lambda: COMMAND_PROMPT, proceed=lambda: None, obsolete=over)
        if session.run:
            yield Question(lambda: GO_ON, go_on, partial(go_on, ""), obsolete=over)


def _menu(actions: dict[str, Callable[[], Any]]) -> Question:
    numbered = {str(number): text for number, text in enumerate(actions, 1)}

    def accept(text: str) -> Any:
        if text in numbered:
            return actions[numbered[text]]()
        if not text:
            return None  # and the menu is shown again
        if text[0].isalpha():
            raise unknown_command(text)
        raise CrawlingError(f"choose 1 to {len(actions)}, not {quoted(text)}")

    intro = "\n" + "\n".join(f"  {number}  {text}" for number, text in numbered.items())
    return Question(lambda: f"Choice (1-{len(actions)}) or a command: ", accept, intro=intro)
