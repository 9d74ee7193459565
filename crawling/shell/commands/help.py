"""HELP."""

import re
import textwrap

from crawling.basics.declare import Variable
from crawling.basics.errors import CrawlingError, did_you_mean, quoted
from crawling.basics.text import exactly, listed
from crawling.common.block import Block
from crawling.common.groups import group_meaning
from crawling.common.listing import name_in, whole
from crawling.common.presets import PRESETS, preset_values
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
from crawling.shell.commands.registry import (
    COMMANDS,
    Command,
    Purpose,
    arguments,
    command,
    every_command,
)
from crawling.shell.session import Session
from crawling.shell.terminal.console import WIDEST_PROSE
from crawling.tasks.equations.report import equations_report
from crawling.tasks.layout import as_text

NARROWEST = 20  # columns
MOST_WORDS = 8
EVERY_MODEL_IS = ["FUNCTIONAL", "RESPONSE"]
FIRST_COMMANDS = {
    "RUN 5": "follows prey and predators; Ctrl-C pauses it",
    "SET SPR = 0.004": "changes an input, and UNDO takes that back",
    "TUNE": "turns inputs with the arrow keys as you watch",
    "PRESET LOTKA": "sets up a textbook's model; EQUATIONS shows it",
}
FEW_IN_GROUP = 4  # so few variables are all shown with any one of them


@command(
    "HELP [name|word...]",
    "?",
    purpose=Purpose.PROGRAM,
    completes="anything",
    keywords={"COMMANDS": "a line on each command", "VARIABLES": "a line on each group"},
)
def help_on(session: Session, text: str) -> None:
    """List the commands, or explain a command, variable, model or preset.

    Any other word finds the commands, models and variables that mention it. HELP COMMANDS gives a
    line on each command, and HELP VARIABLES on each group of variables.
    """
    topics = [name_in(word.upper()) for word in arguments("HELP", text, 0, MOST_WORDS)]
    question = session.dialogs.question
    if not topics and question and question.topic:
        topics = [question.topic]
    width = max(min(session.console.size.columns, WIDEST_PROSE) - 1, NARROWEST)
    lines = _help(session.block, topics) if any(topics) else _overview()
    session.console.lines(*(_wrapped(session.console.spelled(line), width) for line in lines))


def _help(block: Block, topics: list[str]) -> list[str]:
    """A name is explained, and other words are looked for. HELP RUN 1 is HELP RUN."""
    first = topics[0]
    if len(topics) == 1 or first in COMMANDS:
        lines = _explanation(block, first) or _search(block, topics)
    else:
        lines = _search(block, topics) or _explanation(block, first)
    if not lines:
        hint = did_you_mean(first, [*COMMANDS, *MODELS, *PRESETS, *VARIABLES, *GROUPS])
        raise CrawlingError(f"there is no help on {quoted(' '.join(topics))}{hint}")
    return lines


def _explanation(block: Block, topic: str) -> list[str]:
    """Empty if the topic is the name of nothing."""
    if topic == "COMMANDS":
        return _summaries(every_command())
    if topic in ("VARIABLES", "GROUPS"):
        lines = [f"  {group:<12}  {group_meaning(group)}" for group in GROUPS]
        return [*lines, "HELP and DISPLAY take the name of any of these groups."]
    if topic in COMMANDS:
        return _command(COMMANDS[topic])
    if topic in MODELS:
        return _model(block, topic)
    if topic in PRESETS:
        return _preset(topic)
    if topic in VARIABLES or topic in ALIASES:
        return _variable(block, variable_named(topic))
    if topic in GROUPS:
        heading = f"{topic}: {group_meaning(topic)}"
        return [heading, *_listing(GROUPS[topic], block), *_see_also(topic)]
    return []


def _mentions(text: str, topics: list[str]) -> bool:
    """Whether each topic begins a word of the text, as LOG begins logarithm.

    A word with just one more letter is a plural, or else a chance match with a misspelling.
    """
    patterns = (rf"(?<!\w){re.escape(topic)}(?![^\WS]\b)" for topic in topics)
    return all(re.search(pattern, text.upper()) for pattern in patterns)


def _commands_about(topics: list[str]) -> list[Command]:
    """Those that have the words in their usage or summary come first."""
    found = [each for each in every_command() if _mentions(f"{each.usage} {each.help}", topics)]
    return sorted(found, key=lambda each: not _mentions(f"{each.usage} {each.summary}", topics))


def _search(block: Block, topics: list[str]) -> list[str]:
    models = [
        each
        for each in MODELS.values()
        if _mentions(f"{each.title} {each.source}", topics) or topics == EVERY_MODEL_IS
    ]
    variables = [
        each
        for each in VARIABLES.values()
        if _mentions(" ".join([each.meaning, *each.choices]), topics)
    ]
    sections = {
        "Variables:": _listing(variables, block),
        "Models:": [f"  {each.name:<12}{each.title}" for each in models],
        "Presets:": [
            f"  {name:<12}{each.meaning}"
            for name, each in PRESETS.items()
            if _mentions(each.meaning, topics)
        ],
        # Last, so that a long list of variables cannot push them off the screen
        "Commands:": _summaries(_commands_about(topics)),
    }
    return [line for heading, lines in sections.items() if lines for line in (heading, *lines)]


def _see_also(topic: str) -> list[str]:
    names = [each.name for each in _commands_about([topic])]
    return [f"Commands that mention it: {', '.join(names)}"] if names else []


def _summaries(commands: list[Command]) -> list[str]:
    first_sentences = (each.summary.partition(". ")[0].rstrip(".") for each in commands)
    return [
        f"  {each.name:<11}  {sentence}"
        for each, sentence in zip(commands, first_sentences, strict=True)
    ]


def _wrapped(line: str, width: int) -> str:
    """In a list of two columns, the second hangs under itself if there is room."""
    first_column = re.match(r"  \S.*?  +", line)
    indent = min(first_column.end(), width // 2) if first_column else 0
    return textwrap.fill(line, width, subsequent_indent=" " * indent, break_on_hyphens=False)


def _overview() -> list[str]:
    """It must fit a screen of 80 by 24, with the prompt and the status line."""
    names: dict[Purpose, list[str]] = {}
    for each in every_command():
        names.setdefault(each.purpose, []).append(each.name)
    width = max(len(purpose.value) for purpose in names)
    return [
        "Type 1 to 5 for a guided run, or begin with these:",
        *(f"  {line:<{width}}  {meaning}" for line, meaning in FIRST_COMMANDS.items()),
        "",
        *(f"  {purpose.value:<{width}}  {' '.join(names[purpose])}" for purpose in names),
        "",
        "HELP name explains a command or a variable, and HELP word looks for the word.",
        "HELP MODEL lists the models of feeding, and HELP VARIABLES the variables.",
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


def _listing(variables: list[Variable], block: Block) -> list[str]:
    lines = []
    for variable in variables:
        name = f"{variable.name}()" if variable.shape else variable.name
        default = "(a result)" if variable.is_result else f"[{default_of(variable)}]"
        lines.append(f"  {name:<12}{described(variable, block.inputs)} {default}")
    return lines


def _model(block: Block, name: str) -> list[str]:
    model = MODELS[name]
    return [
        f"{name}: {model.title}. Choose it with SET MODEL = {name}.",
        "",
        model.equation,
        "",
        f"Source: {model.source}.",
        "",
        "Inputs, with their defaults:",
        *_listing(list(model.inputs), block),
        "",
        f"Results: {', '.join(['A', *(each.name for each in model.results)])}",
    ]


def _preset(name: str) -> list[str]:
    also = [each.name for each in VARIABLES.values() if name in each.choices]
    return [
        f"PRESET {name} sets up {PRESETS[name].meaning}. Then RUN 5 follows it.",
        *as_text(equations_report(preset_values(name))).splitlines(),
        *(f"{name} is also a value of {each}." for each in also),
    ]


def _variable(block: Block, variable: Variable) -> list[str]:
    name = variable.name
    size = f"({','.join(str(size or 'n') for size in variable.shape)})" if variable.shape else ""
    lines = [f"{name}{size}: {described(variable, block.inputs)}"]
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
    if len(GROUPS[variable.group]) <= FEW_IN_GROUP:
        others = [each for each in GROUPS[variable.group] if each is not variable]
        lines += ["With it:", *_listing(others, block)] if others else []
    return lines
