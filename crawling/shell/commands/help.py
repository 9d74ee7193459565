"""HELP."""

import re
import textwrap

from crawling.basics.declare import Variable
from crawling.basics.errors import CrawlingError, did_you_mean, quoted
from crawling.basics.text import exactly, listed
from crawling.common.block import Block
from crawling.common.listing import name_in, whole
from crawling.common.variables import (
    ALIASES,
    GROUPS,
    OWNERS,
    VARIABLES,
    allowed,
    described,
    variable_named,
    why_ignored,
)
from crawling.responses import MODELS
from crawling.shell.commands.registry import COMMANDS, Command, Purpose, arguments, command
from crawling.shell.session import Session
from crawling.shell.terminal.console import WIDEST_PROSE

NARROWEST = 20  # columns


@command("HELP [command|variable|model]", "?", purpose=Purpose.PROGRAM, completes="anything")
def help_on(session: Session, text: str) -> None:
    """List the commands, or explain a command, variable, group or model.

    Any other word, such as digestion, lists the variables that mention it.
    """
    topic = name_in("".join(arguments("HELP", text, 0, 1)).upper())
    question = session.dialogs.question
    if not topic and question:
        topic = question.topic
    width = max(min(session.console.size.columns, WIDEST_PROSE) - 1, NARROWEST)
    lines = _explanation(session.block, topic) if topic else _overview()
    session.console.lines(*(_wrapped(line, width) for line in lines))


def _explanation(block: Block, topic: str) -> list[str]:
    if topic in COMMANDS:
        return _command(COMMANDS[topic])
    if topic in MODELS:
        return _model(topic)
    if topic in VARIABLES or topic in ALIASES:
        return _variable(block, variable_named(topic))
    if topic in GROUPS:
        return _listing(GROUPS[topic])
    about = [each for each in VARIABLES.values() if topic.lower() in each.meaning.lower().split()]
    if about:
        return _listing(about)
    hint = did_you_mean(topic, [*COMMANDS, *MODELS, *VARIABLES, *GROUPS])
    raise CrawlingError(f"there is no help on {quoted(topic)}{hint}")


def _wrapped(line: str, width: int) -> str:
    """In a list of two columns, the second hangs under itself if there is room."""
    first_column = re.match(r"  \S.*?  +", line)
    indent = min(first_column.end(), width // 2) if first_column else 0
    return textwrap.fill(line, width, subsequent_indent=" " * indent, break_on_hyphens=False)


def _overview() -> list[str]:
    commands = [each for name, each in COMMANDS.items() if name == each.name]
    return [
        "Type 1 to 5 for a guided run, or a command:",
        *(f"  {each.name:<13}{each.summary.partition('. ')[0].rstrip('.')}" for each in commands),
        "",
        f"Models: {', '.join(MODELS)}",
        f"Groups of variables: {', '.join(GROUPS)}",
        "HELP name says more about any of these, or about a variable. Ctrl-C interrupts a run.",
    ]


def _command(found: Command) -> list[str]:
    short = f"  (also {listed(list(found.short), 'or')})" if found.short else ""
    lines = [found.usage + short]
    for paragraph in found.help.split("\n\n"):
        is_laid_out = paragraph.startswith(" ")
        lines.append("")
        lines += paragraph.split("\n") if is_laid_out else [" ".join(paragraph.split())]
    return lines


def default_of(variable: Variable) -> str:
    """The default as text; for an array, that of the part in use."""
    values = Block().read(whole(variable)).values()
    return ", ".join(map(exactly, values))


def _listing(variables: list[Variable]) -> list[str]:
    lines = []
    for variable in variables:
        name = f"{variable.name}()" if variable.shape else variable.name
        default = "(a result)" if variable.is_result else f"[{default_of(variable)}]"
        lines.append(f"  {name:<12}{described(variable)} {default}")
    return lines


def _model(name: str) -> list[str]:
    model = MODELS[name]
    return [
        f"{name}: {model.title}. Choose it with SET MODEL = {name}.",
        "",
        model.equation,
        "",
        f"Source: {model.source}.",
        "",
        "Inputs, with their defaults:",
        *_listing(list(model.inputs)),
        "",
        f"Results: {', '.join(['A', *(each.name for each in model.results)])}",
    ]


def _variable(block: Block, variable: Variable) -> list[str]:
    name = variable.name
    size = f"({','.join(str(size or 'n') for size in variable.shape)})" if variable.shape else ""
    lines = [f"{name}{size}: {described(variable)}"]
    if variable.is_result:
        lines.append(f"A result, decided by {variable.decided_by}.")
    else:
        now = ", ".join(map(exactly, block.read(whole(variable)).values()))
        lines.append(f"Takes {allowed(variable)}. Default {default_of(variable)}; now {now}.")
    sentences = [f"Group {variable.group}."]
    if name in OWNERS:
        sentences.append(f"Used by {listed(OWNERS[name])}.")
    if aliases := [alias for alias, meant in ALIASES.items() if meant == name]:
        sentences.append(f"Also called {listed(aliases)}.")
    lines.append(" ".join(sentences))
    if name == "MODEL":
        lines += [f"  {each.name:<10}{each.title}" for each in MODELS.values()]
    if why := why_ignored(variable, block.inputs):
        lines.append(f"{why}.")
    return lines
