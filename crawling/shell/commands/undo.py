"""UNDO, REDO and RESET, and the recording of what each line changes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from crawling.basics.errors import CrawlingError
from crawling.basics.text import counted, exactly, listed, printable, whole_number
from crawling.common.block import Block
from crawling.common.listing import differences, whole
from crawling.common.subscripts import Reference, elements, position, reference, split_references
from crawling.common.variables import GROUPS, INPUTS
from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.session import Session, is_kept
from crawling.shell.undo import MOST_STEPS, Edit, State
from crawling.tasks.legends import relabel

LONGEST_QUOTE = 60  # characters of a command that a message repeats
MOST_VALUES_SHOWN = 4


@contextmanager
def recorded(session: Session, line: str, *, command_name: str = "") -> Iterator[None]:
    """Make a step for UNDO of whatever a line changes, even if it ends in an error.

    An answer to a question has no `command_name`.
    """
    before, level = session.state(), session.level
    session.history.forget_ended(level)
    try:
        yield
    finally:
        if (
            before.differs_from(session.block, session.graph, session.view)
            or (command_name == "SET" and before.block.results != session.block.results)
            or session.level.scripts > level.scripts
        ):
            if command_name in ("", "CONTINUE"):  # which say nothing of what they did
                line = _as_command(before, session) or line or "the answer"
            session.history.add(Edit(command=line, state=before, level=level))
    if not level.scripts:
        _mention_replaced_graph(session, before)


def _as_command(before: State, session: Session) -> str:
    """The command that would have done what an answer did. Empty if none is known."""
    steps = session.graph.steps if session.graph else []
    earlier = before.graph_fields["steps"] if before.graph is session.graph and steps else []
    if len(steps) > len(earlier):
        return steps[-1].command
    changes = _changes(before.block, session.block)
    return f"SET {changes}" if changes else ""


def _mention_replaced_graph(session: Session, before: State) -> None:
    if session.mentioned_undo or not session.console.interactive:
        return
    old, new = before.graph, session.graph
    if old is None or (new and new.steps[0] is old.steps[0]):  # at most, it was added to
        return
    if not is_kept(old, before.kept):
        session.console.chat("The graph before this one was not stored. UNDO brings it back.")
        session.mentioned_undo = True


@command("UNDO [n]", purpose=Purpose.UNDO, generated_help=lambda: str(MOST_STEPS))
def undo(session: Session, text: str) -> None:
    """Take back the last change to the variables or the graph, or the last n.

    It goes back up to {generated} steps, and never touches a file. A whole SOURCE is one step, and
    so is a run with the changes made at its pauses. At a pause, it takes back only what has been
    done since the run paused.
    """
    count = _count(session, "UNDO", text, session.history.done)
    _take_steps(session, session.history.undo, count, verb="Undid")


@command("REDO [n]", purpose=Purpose.UNDO)
def redo(session: Session, text: str) -> None:
    """Bring back what UNDO took back. A new change ends the chance of that."""
    count = _count(session, "REDO", text, session.history.undone)
    _take_steps(session, session.history.redo, count, verb="Redid")


def _take_steps(session: Session, step: Callable[[State], Edit], count: int, verb: str) -> None:
    before = session.state()
    edits = []
    for _ in range(count):
        edits.append(step(session.state()))
        session.restore(edits[-1].state)
    _show_outcome(session, verb, edits, before)


def _count(session: Session, name: str, text: str, edits: list[Edit]) -> int:
    """How many steps UNDO or REDO was asked to take, if there are that many."""
    words = arguments(name, text, 0, 1)
    count = whole_number(words[0], f"the n of {name}", 1, MOST_STEPS) if words else 1
    level = session.level
    session.history.forget_ended(level)
    possible = sum(edit.level == level for edit in edits)
    if count <= possible:
        return count
    steps = f"only {counted(possible, 'step')}" if possible else "nothing"
    refusal = f"{steps} to {name.lower()}"
    if session.run and name == "UNDO":
        refusal += " at this pause; after CANCEL, UNDO takes back the whole run"
    elif level.scripts:
        refusal += " in this script"
    raise CrawlingError(refusal)


def _show_outcome(session: Session, verb: str, edits: list[Edit], before: State) -> None:
    """Draw the graph if it is different, and say in one line what has happened."""
    graph = session.graph
    sentences = [f"{verb} {listed([_shortened(edit.command) for edit in edits])}."]
    if changes := _changes(before.block, session.block):
        sentences.append(f"Now {changes}.")
    if graph is None and before.graph:
        session.screen.close()
        sentences.append("There is no graph now.")
    elif graph and before.differs_from(before.block, graph, before.view):
        if session.screen.draws:
            session.screen.prepare()
            session.screen.show(relabel(graph), finished=False)  # which writes no picture file
        if graph is not before.graph:
            sentences.append(f"The graph is now: {relabel(graph).name}")
    session.console.say(" ".join(sentences))


def _shortened(line: str) -> str:
    line = printable(line)
    return line if len(line) <= LONGEST_QUOTE else f"{line[:LONGEST_QUOTE]} [...]"


def _changes(old: Block, new: Block) -> str:
    """The first few inputs that differ, with their new values. Empty if none does."""
    changed = differences(old.inputs, new.inputs)
    shown = [_shortened(f"{label} = {exactly(value)}") for label, value in changed.items()]
    if len(shown) > MOST_VALUES_SHOWN + 1:
        shown[MOST_VALUES_SHOWN:] = [f"{len(shown) - MOST_VALUES_SHOWN} more"]
    return listed(shown)


@command(
    "RESET name...",
    purpose=Purpose.UNDO,
    completes="variable",
    keywords={"ALL": "every input"} | dict.fromkeys(GROUPS, "a group"),
)
def reset(session: Session, text: str) -> None:
    """Give inputs their default values again.

    A name may be a variable, some elements of an array, a group, or ALL. The defaults are those
    that HELP shows, whichever PRESET was chosen last.

    Example: RESET SPR PBOX(2) HUNGER
    """
    names = split_references(text)
    if not names:
        raise CrawlingError("RESET needs a variable, a group such as HUNGER, or ALL")
    block = session.block.copy()
    for name in names:
        for ref in _inputs_named(name):
            _reset(block, ref)
    changes = _changes(session.block, block)
    session.block = block
    session.console.say(f"Now {changes}." if changes else "Nothing differed from its default.")


def _inputs_named(name: str) -> list[Reference]:
    if name.upper() == "ALL":
        return [whole(variable) for variable in INPUTS.values()]
    if name.upper() in GROUPS:
        refs = [whole(variable) for variable in GROUPS[name.upper()]]
    else:
        refs = [reference(name)]
    inputs = [ref for ref in refs if not ref.variable.is_result]
    if not inputs:
        raise CrawlingError(f"RESET takes inputs, and {name.upper()} is worked out by the program")
    return inputs


def _reset(block: Block, ref: Reference) -> None:
    variable = ref.variable
    block.given -= {variable.name}
    if not isinstance(variable.default, tuple):
        block.inputs[variable.name] = variable.default
        return
    values = list(block.inputs[variable.name])
    for element in elements(ref, variable.shape, variable.shape):
        place = position(element, variable.shape)
        values[place] = variable.default[place]
    block.inputs[variable.name] = tuple(values)
