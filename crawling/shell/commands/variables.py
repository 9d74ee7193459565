"""DISPLAY, SET, PRESET and EQUATIONS."""

from crawling.basics.errors import CrawlingError
from crawling.basics.text import listed
from crawling.common.block import Block
from crawling.common.listing import changes_in_use, display_lines, whole
from crawling.common.presets import PRESETS, preset_values
from crawling.common.subscripts import Reference, reference, split_references
from crawling.common.variables import GROUPS, TASTES, VARIABLES
from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.session import Session
from crawling.tasks.equations.report import equations_report
from crawling.tasks.values import is_arithmetic, set_from_text, why_futile


@command(
    "DISPLAY name...",
    "D",
    purpose=Purpose.INPUTS,
    completes="variable",
    keywords=("ALL", "CHANGED", *GROUPS),
)
def display(session: Session, text: str) -> None:
    """Print variables, with their units and meanings.

    A name may be a variable, a group, ALL, or CHANGED for the inputs that the model uses and that
    are not at their defaults. An array takes the subscripts I, I...J and ALL, which here means the
    part in use. Results hold the values of the last point computed.

    Example: DISPLAY AD HUNGER XPT(1...3)
    """
    names = split_references(text)
    if not names:
        raise CrawlingError("DISPLAY needs a variable, a group such as HUNGER, ALL or CHANGED")
    refs = [ref for name in names for ref in _references(session.block, name)]
    lines = [line for ref in refs for line in display_lines(session.block, ref)]
    session.console.lines(*lines or ["# Every input in use is at its default."])


def _references(block: Block, name: str) -> list[Reference]:
    if name.upper() == "ALL":
        return [whole(variable) for variable in VARIABLES.values()]
    if name.upper() in GROUPS:
        return [whole(variable) for variable in GROUPS[name.upper()]]
    if name.upper() == "CHANGED":
        return [reference(text) for text in changes_in_use(block)]
    return [reference(name)]


@command("SET name = value", "S", purpose=Purpose.INPUTS, completes="variable")
def set_variable(session: Session, text: str) -> None:
    """Change a variable.

    Numbers may be written as in FORTRAN (1., .5, 1.D-3), and INF is allowed where it has a meaning.
    A switch also takes YES or NO. A range of an array takes one value for all, or a list. At a
    pause, TANO, P and DICHL are the live populations.

    A value may be arithmetic, as in SET P = P/2 or SET RMAX = log(2). It takes any variables,
    + - * / ^, brackets, and exp, log, sqrt, tanh, abs, min and max. It is worked out once.

    Example: SET ANOBOX(1...2) = 0, 20
    """
    from_file = bool(session.scripts and session.scripts[-1].path)
    given = session.block.given
    for warning in assign(session.block, text, session.run is not None, from_file):
        session.console.warn(warning)
    label, _, value = text.partition("=")
    ref = reference(label)
    is_default = session.block.inputs.get(ref.variable.name) == ref.variable.default
    if from_file and session.scripts[-1].sets_everything and is_default:
        session.block.given = given  # a default that such a file repeats is still our guess
    if session.is_typing and is_arithmetic(ref.variable, value):
        session.console.lines(*display_lines(session.block, ref))
    if run := session.run:
        name = ref.variable.name
        if name in run.plan.only_if_new and run.own.inputs[name] == session.block.inputs[name]:
            session.console.warn(f"the run already has that {name}; only a new value takes effect")


def assign(block: Block, text: str, paused: bool, from_file: bool) -> list[str]:
    """Do a SET, and return its warnings."""
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        parts = text.split()
        hint = f"; try SET {parts[0]} = {parts[1]}" if len(parts) == 2 and not equals else ""
        raise CrawlingError(f"usage: SET name = value{hint[:80]}")
    ref = reference(name)
    before = block.inputs.get(ref.variable.name)
    set_from_text(block, ref, value)
    # A saved script sets every variable, mostly to what it is already. That needs no remark.
    changed = not from_file or block.inputs.get(ref.variable.name) != before
    return why_futile(block, ref, paused=paused, changed=changed)


@command(
    "PRESET name",
    purpose=Purpose.INPUTS,
    keywords={name: each.meaning for name, each in PRESETS.items()},
    generated_help=lambda: "\n".join(
        f"  {name:<10}  {each.meaning}" for name, each in PRESETS.items()
    ),
)
def preset(session: Session, text: str) -> None:
    """Reset the inputs to a named set.

    {generated}

    UNCERTAIN ranges and the last fit are dropped. PACE and DETAIL are left as they are. EQUATIONS
    shows the model.
    """
    if not text:
        named = [f"{name} ({each.meaning})" for name, each in PRESETS.items()]
        raise CrawlingError(f"PRESET takes {listed(named, 'or')}")
    (name,) = arguments("PRESET", text, 1, 1)
    session.block.inputs |= preset_values(name)
    session.block.uncertain, session.block.given = {}, session.block.given & set(TASTES)
    session.block.fit, session.block.group_fits = None, {}
    if session.is_typing:  # a script's output stays as it was, for every companion has a PRESET
        session.console.say(f"This is {PRESETS[name.upper()].meaning}. EQUATIONS shows the model.")


@command("EQUATIONS", purpose=Purpose.INPUTS)
def equations(session: Session, text: str) -> None:
    """Print the model now in force, in a textbook's symbols and with its values.

    A table gives our name for each symbol. Terms that are turned off, such as a refuge or a
    harvest, are left out.
    """
    arguments("EQUATIONS", text, 0, 0)
    session.tell(equations_report(session.block.inputs))
