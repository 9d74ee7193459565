"""The guided dialog: items 2 to 5 of the memorandum's instructions."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import partial
from itertools import chain

from crawling.basics.declare import declared_in
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import exactly
from crawling.common.listing import changes_in_use
from crawling.graphs import kinds
from crawling.graphs.editing import zoom
from crawling.options import OPTIONS, RESPONSE, TRAJECTORY
from crawling.responses.interference import Interference
from crawling.shell import simulation
from crawling.shell.commands import COMMANDS, unknown_command
from crawling.shell.dialog.menu import COMMAND_PROMPT
from crawling.shell.dialog.questions import Dialog, Question, yes_or_no
from crawling.shell.dialog.values import SKIP_THE_REST, Wanted, ask_values
from crawling.shell.session import Session
from crawling.shell.simulation import start_option

CHOICES = tuple(map(str, OPTIONS))
MOST_CHANGES_SHOWN = 6

BOX = [
    Wanted("ANOBOX(1)", "Lowest prey density in the space"),
    Wanted("ANOBOX(2)", "Highest prey density in the space", above="ANOBOX(1)"),
    Wanted("PBOX(1)", "Lowest predator density in the space"),
    Wanted("PBOX(2)", "Highest predator density in the space", above="PBOX(1)"),
]
START = [
    Wanted("TANO", "Starting prey density"),
    Wanted("P", "Starting predator density"),
    Wanted("NGEN", "Generations"),
    Wanted("NDAYS", "Days"),
]
RATES = [Wanted(name) for name in ("RGROW", "KCAP", "SPR", "PDIE")]  # in continuous time


class Choice(Enum):
    """What can follow a curve or a trajectory."""

    STOP = auto()
    OTHER_OPTION = auto()
    SMALLER_RANGE = auto()
    ADD = auto()
    NEW_GRAPH = auto()
    BOUNDARY = auto()
    STORE = auto()


# The memorandum's choices keep its numbers, and ours come last.
AFTER_A_CURVE = {
    Choice.STOP: "Stop",
    Choice.OTHER_OPTION: "Another option",
    Choice.SMALLER_RANGE: "The same curve over a smaller range",
    Choice.ADD: "Another curve on this graph",
    Choice.NEW_GRAPH: "A new graph",
    Choice.STORE: "Store this graph",
}
AFTER_A_TRAJECTORY = {
    Choice.ADD: "Another trajectory",
    Choice.OTHER_OPTION: "Another option",
    Choice.BOUNDARY: "Find and store the boundary of the stable region",
    Choice.STOP: "Stop",
    Choice.STORE: "Store this graph",
}
# These are obeyed as the menu is answered, so that after an error it is asked again.
COMMANDS_OF = {
    Choice.BOUNDARY: ["BOUNDARY", "STORE"],
    Choice.STORE: ["STORE"],
}


def dialog(session: Session, option: int) -> Dialog:
    """The questions, runs and menus of one option, until the user chooses another."""
    chat = session.console.chat
    chat(f"{OPTIONS[option].title}. Enter accepts [the value], ? explains it, and MENU goes back.")
    changed = [f"{name} = {exactly(new)}" for name, new in changes_in_use(session.block).items()]
    if len(changed) > MOST_CHANGES_SHOWN:
        changed[MOST_CHANGES_SHOWN:] = ["..."]
    if changed:
        chat(f"Changed so far: {', '.join(changed)}. PRESET MANTID restores the defaults.")
    if option == TRAJECTORY:
        yield from _trajectories(session)
    else:
        yield from _curves(session, option)
    _obey(session, "MENU")


def _curves(session: Session, option: int) -> Dialog:
    held = [Wanted(name) for name in OPTIONS[option].held]
    at_once = yield from ask_values(
        session, chain(_range(option), held, _of_feeding(session, option))
    )
    yield from _simulate(session, option, at_once=at_once)
    zoomed: list[float] = []  # the limits that this dialog gave the x axis
    while (choice := (yield from _choose(session, AFTER_A_CURVE))) is not Choice.OTHER_OPTION:
        if choice is Choice.SMALLER_RANGE:
            zoomed = yield from _smaller_range(session, option)
        elif choice is Choice.ADD:
            yield from _simulate(session, option, mode="ADD", zoomed=zoomed)
        elif choice is Choice.NEW_GRAPH:
            yield from _simulate(session, option)


def _smaller_range(session: Session, option: int) -> Dialog:
    """Add points over a range, and zoom to it. Returns its two ends."""
    bounds = OPTIONS[option].bounds
    chosen = session.block.copy()
    yield from ask_values(session, _range(option), into=chosen)
    limits = [chosen.inputs[name] for name in bounds]
    whole = {name: session.block.inputs[name] for name in bounds}
    session.block.inputs.update(zip(bounds, limits, strict=True))
    try:
        _succeeds(session, partial(_start, session, option, "REFINE", x_limits=limits))
        yield from _pauses(session)
    finally:
        session.block.inputs |= whole  # the next curve should span the graph, as the others do
    return limits


def _trajectories(session: Session) -> Dialog:
    at_once = yield from ask_values(
        session, chain(BOX, _of_feeding(session, TRAJECTORY), _rates(session))
    )
    storing = False
    if not at_once:
        answer = yield Question(
            prompt=lambda: "Store the graph in -PLOT after each trajectory? [NO]: ",
            accept=partial(yes_or_no, default=False),
            proceed=lambda: SKIP_THE_REST,
        )
        at_once = answer == SKIP_THE_REST
        storing = answer is True
    mode = ""
    while True:
        at_once = at_once or (yield from ask_values(session, START))
        yield from _simulate(session, TRAJECTORY, mode=mode, at_once=at_once)
        if storing:  # now, so that nothing is lost however the program ends
            _succeeds(session, partial(_obey, session, "STORE"))
        while (choice := (yield from _choose(session, AFTER_A_TRAJECTORY))) is not Choice.ADD:
            if choice is Choice.OTHER_OPTION:
                return
        mode, at_once = "ADD", False


def _range(option: int) -> list[Wanted]:
    low, high = OPTIONS[option].bounds
    return [Wanted(low), Wanted(high, above=low)]


def _of_feeding(session: Session, option: int) -> Iterator[Wanted]:
    """What decides the attack rate. Each is chosen once those before it have been answered."""
    for label in session.block.model.asks:
        yield Wanted(label)
    for variable in declared_in(Interference):
        if variable.when:  # the strength of whichever form has been chosen
            yield Wanted(variable.name)
    if option == RESPONSE and session.block.setup().system.response.sees_predators:
        yield Wanted("P", "Predator density")


def _rates(session: Session) -> Iterator[Wanted]:
    if session.block.inputs["BREED"] == "CONTINUOUS":
        yield from RATES


def _start(session: Session, option: int, mode: str, x_limits: list[float] | None = None) -> None:
    """Run the option, on the current graph only if that is of its kind.

    That graph's x axis first gets any `x_limits`. With an empty list it fits the curves again.
    """
    graph = session.graph
    if not (graph and graph.kind == kinds.OF_OPTION[option]):
        start_option(session, option)
        return
    axes, steps = graph.axes, len(graph.steps)
    if x_limits is not None:
        zoom(graph, x_limits)
    try:
        start_option(session, option, mode)
    except CrawlingError:
        if len(graph.steps) == steps:  # it was refused, and must change nothing
            graph.axes = axes
        raise


def _simulate(
    session: Session,
    option: int,
    *,
    mode: str = "",
    at_once: bool = False,
    zoomed: list[float] | None = None,
) -> Dialog:
    """Command mode, then the run, with a question after each interrupt.

    If the x axis still has the limits `zoomed`, it zooms out to show the whole of the new curve.
    """

    def start() -> None:
        x_axis = session.graph.axes.get("X") if session.graph else None
        is_zoomed = zoomed and x_axis and x_axis.limits == zoomed
        _start(session, option, mode, x_limits=[] if is_zoomed else None)

    if not (at_once and _succeeds(session, start)):
        what = "trajectory" if option == TRAJECTORY else "curve"
        hint = (
            f"Command mode: SET or DISPLAY anything, then type CONTINUE (or C) to draw the {what}."
        )
        yield Question(prompt=lambda: COMMAND_PROMPT, proceed=start, intro=hint)
    yield from _pauses(session)


def _pauses(session: Session) -> Dialog:
    """At each pause, command mode, and then the question whether to go on."""

    def has_ended() -> bool:
        return session.run is None

    def go_on(answer: str) -> None:
        if yes_or_no(answer, default=True):
            simulation.resume(session)
        else:
            simulation.cancel(session)

    while session.run:
        yield Question(prompt=lambda: COMMAND_PROMPT, proceed=lambda: None, obsolete=has_ended)
        if session.run:
            yield Question(
                prompt=lambda: "Go on with this simulation? [YES]: ",
                accept=go_on,
                proceed=partial(go_on, "YES"),
                obsolete=has_ended,
            )


def _choose(session: Session, choices: dict[Choice, str]) -> Dialog:
    """Put a menu, and return the choice."""
    choice = yield _menu(session, choices)
    # A moment ago the same key may have meant "draw", so a person is asked. A script is not.
    if choice is Choice.STOP and (not session.is_typing or (yield _whether_to_stop())):
        _obey(session, "STOP")
    return choice


def _whether_to_stop() -> Question:
    def accept(text: str) -> bool:
        return not text.isdigit() and yes_or_no(text, default=False)  # a second 1 is a second slip

    return Question(prompt=lambda: "End the program? [NO]: ", accept=accept, lapses=True)


def _menu(session: Session, choices: dict[Choice, str]) -> Question:
    numbered = {str(number): choice for number, choice in enumerate(choices, 1)}

    def accept(text: str) -> Choice | None:
        if text in numbered:
            for name in COMMANDS_OF.get(numbered[text], []):
                _obey(session, name)
            return numbered[text]
        if not text:
            return None  # and the menu is shown again
        if text[0].isalpha():
            raise unknown_command(text)
        raise CrawlingError(f"choose 1 to {len(choices)}, not {quoted(text)}")

    return Question(
        prompt=lambda: f"Choice (1-{len(choices)}) or a command: ",
        accept=accept,
        intro="".join(f"\n  {number}  {choices[choice]}" for number, choice in numbered.items()),
    )


def _obey(session: Session, name: str) -> None:
    COMMANDS[name].obey(session, "")


def _succeeds(session: Session, action: Callable[[], None]) -> bool:
    """Whether the action worked. At the keyboard an error is printed, and the dialog goes on."""
    try:
        action()
    except CrawlingError as error:
        if session.scripts:
            raise
        session.console.error(str(error))
        return False
    return True
