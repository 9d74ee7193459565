"""HELP."""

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
from crawling.shell.commands.registry import COMMANDS, Command, arguments, command
from crawling.shell.session import Session


@command("HELP [command|variable|model]", "?", completes="anything")
def help_on(session: Session, text: str) -> None:
    """List the commands, or explain a command, variable, group or model.

    Any other word, such as digestion, lists the variables that mention it.
    """
    topic = name_in("".join(arguments("HELP", text, 0, 1)).upper())
    question = session.dialogs.question
    topic = topic or (question.topic if question else "")
    about = [each for each in VARIABLES.values() if topic.lower() in each.meaning.lower().split()]
    if not topic:
        lines = _overview()
    elif topic in COMMANDS:
        lines = _command(COMMANDS[topic])
    elif topic in MODELS:
        lines = _model(topic)
    elif topic in VARIABLES or topic in ALIASES:
        lines = _variable(session.block, variable_named(topic))
    elif topic in GROUPS:
        lines = _listing(GROUPS[topic])
    elif about:
        lines = _listing(about)
    else:
        hint = did_you_mean(topic, [*COMMANDS, *MODELS, *VARIABLES, *GROUPS])
        raise CrawlingError(f"there is no help on {quoted(topic)}{hint}")
    width = max(min(session.console.size.columns, 100) - 1, 20)
    for line in lines:
        # The second column of a list hangs under itself.
        indent = line.find("  ", 2) if line.startswith("  ") else -1
        indent = len(line) - len(line[indent:].lstrip()) if 0 < indent < width // 2 else 0
        hang = " " * min(indent, width // 2)
        session.console.lines(
            textwrap.fill(line, width, subsequent_indent=hang, break_on_hyphens=False)
        )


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
        lines += (
            ["", *paragraph.split("\n")]
            if paragraph[:1] == " "
            else ["", " ".join(paragraph.split())]
        )
    return lines


def default_of(variable: Variable) -> str:
    values = Block().read(whole(variable)).values()
    return ", ".join(map(exactly, values))


def _listing(variables: list[Variable]) -> list[str]:
    return [
        f"  {each.name + '()' * bool(each.shape):<12}{described(each)}"
        + (" (a result)" if each.is_result else f" [{default_of(each)}]")
        for each in variables
    ]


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
    owners = f" Used by {listed(OWNERS[name])}." if name in OWNERS else ""
    others = [alias for alias, meant in ALIASES.items() if meant == name]
    lines.append(
        f"Group {variable.group}.{owners}" + f" Also called {listed(others)}." * bool(others)
    )
    if name == "MODEL":
        lines += [f"  {each.name:<10}{each.title}" for each in MODELS.values()]
    if why := why_ignored(variable, block.inputs):
        lines.append(f"{why}.")
    return lines
