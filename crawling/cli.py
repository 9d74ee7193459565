"""The command line."""

import glob
import io
import logging
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import click

from crawling.basics.errors import CrawlingError
from crawling.basics.version import VERSION
from crawling.shell import program
from crawling.shell.settings import Settings
from crawling.shell.terminal.attention import Attention

if TYPE_CHECKING:
    from crawling.shell.scripts import Script
    from crawling.shell.session import Session

SHIELD = "\0"  # hides the dash of a scratch file from click; no real argument holds one
OPTIONS_WITH_A_FILE_OR_COMMAND = ("-c", "-o", "--output", "--plots")


class KeepsItsArguments(click.Group):
    """On Windows click would expand $HOME, %%, ~ and * in every argument, even in a -c command."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        kwargs["windows_expand_args"] = False
        return super().main(*args, **kwargs)


class TakesScratchFiles(click.Command):
    """Click would read the scratch file -PLOT as the options -P -L -O -T."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        shielded = []
        for before, word in pairwise(["", *args]):
            is_scratch = len(word) > 2 and word[0] == "-" and word[1] != "-"
            is_value = before in OPTIONS_WITH_A_FILE_OR_COMMAND
            shielded.append(SHIELD + word if is_scratch and not is_value else word)
        return super().parse_args(ctx, shielded)


def _keep_option(ctx: click.Context, parameter: click.Parameter, value: Any) -> None:
    """Gather the options in `meta`, which a group and its subcommand share."""
    if not value:
        return
    if parameter.name == "commands":
        ctx.meta.setdefault("commands", []).extend(value)
    else:
        ctx.meta.setdefault("settings", {})[parameter.name] = value


def common_options(function: Callable[..., None]) -> Callable[..., None]:
    """These may stand before or after a subcommand."""
    option = partial(click.option, expose_value=False, callback=_keep_option)
    displays = click.Choice(["auto", "window", "terminal", "none"], case_sensitive=False)
    options = [
        option(
            "-c",
            "commands",
            multiple=True,
            metavar="COMMAND",
            help="Run a command, and end. May be repeated.",
        ),
        option("--plots", type=Path, metavar="DIR", help="Folder for scratch files [./plots]."),
        option("--display", type=displays, help="Where graphs are drawn [auto]."),
        option("--echo", is_flag=True, help="Print each line of a script before it runs."),
        option("--debug", is_flag=True, help="Show a traceback with each error."),
    ]
    for add_to in reversed(options):
        function = add_to(function)
    return function


def _start(
    *,
    opening: program.Opening | None = None,
    scripts: Sequence[str] = (),
    reads_input: bool = False,
) -> None:
    """Run `opening`, any -c commands, the scripts and then standard input, and exit."""
    meta = click.get_current_context().meta
    settings = Settings(**meta.get("settings", {}))
    commands = meta.get("commands", [])
    reads_input = reads_input and not commands and sys.stdin is not None
    attention = Attention()
    attention.listen()
    # It would complain about a home folder that cannot be written, and then manage without.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # for what the console does not print

    def work(session: "Session") -> Iterator["Script"]:
        from crawling.shell.commands.files import script_named
        from crawling.shell.scripts import Script, piped_script

        def piped() -> Script:
            if sys.stdin is None:
                raise CrawlingError("there is no standard input to read")
            return piped_script(cast(io.BufferedReader, sys.stdin.buffer), attention)

        if opening:
            opening(session)
        # All are read first, so that a missing one is found before any work is done.
        files = [
            piped() if name == "-" else script_named(session, name.lstrip(SHIELD))
            for name in scripts
        ]
        yield Script("-c", iter(commands))
        yield from files
        if reads_input:
            yield piped()

    try:
        if reads_input and sys.stdin.isatty():
            sys.exit(program.converse(settings, attention, opening))
        sys.exit(program.batch(settings, attention, work))
    except BrokenPipeError:
        # The reader has had enough. Python would complain when it flushes the stream at exit.
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        sys.exit(program.OUTPUT_CLOSED)


@click.group(
    cls=KeepsItsArguments,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@common_options
@click.version_option(VERSION, prog_name="crawling", message="%(prog)s %(version)s")
@click.pass_context
def main(ctx: click.Context) -> None:
    """Holling's 1973 predation model: from feeding behaviour or trials to the fate of populations.

    With no arguments it opens the five-option menu, where HELP lists the commands. Piped input is
    read as if it were typed. A file name that begins with - lives in the plots folder.
    """
    if not ctx.invoked_subcommand:
        _start(reads_input=True)


@main.command(cls=TakesScratchFiles)
@click.argument("scripts", nargs=-1, required=True, metavar="SCRIPT...")
@common_options
def run(scripts: tuple[str, ...]) -> None:
    """Run scripts, after any -c commands. A script named - is standard input."""
    _start(scripts=[match for name in scripts for match in _files_matching(name)])


def _files_matching(pattern: str) -> list[str]:
    """The shells of Windows leave wildcards to the program."""
    if sys.platform == "win32" and ("*" in pattern or "?" in pattern) and SHIELD not in pattern:
        return sorted(glob.glob(pattern)) or [pattern]  # noqa: PTH207 (it may be absolute)
    return [pattern]


@main.command(cls=TakesScratchFiles)
@click.argument("file", default="-PLOT")
@common_options
def edplot(file: str) -> None:
    """Open command mode with an archive as INPUT."""
    from crawling.shell.commands.replay import open_input

    _start(opening=lambda session: open_input(session, file.lstrip(SHIELD)), reads_input=True)


@main.command(cls=TakesScratchFiles)
@click.argument("file")
@click.option(
    "--paper",
    type=click.Choice(["blank", "lined"], case_sensitive=False),
    default="blank",
    help="Lined has a grid.",
)
@click.option(
    "--size",
    type=click.Choice(["small", "large"], case_sensitive=False),
    default="small",
    help="A4 or A3.",
)
@click.option("-o", "--output", metavar="OUT.pdf", help="The PDF to write [FILE.pdf].")
@common_options
def plotq(file: str, paper: str, size: str, output: str | None) -> None:
    """Write a PDF with a page for each graph of an archive."""
    from crawling.shell.commands import replay

    at_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))

    def opening(session: "Session") -> None:
        replay.plotq(session, file.lstrip(SHIELD), paper, size, output, can_ask=at_terminal)
        if question := session.dialogs.question:  # whether to replace a file
            agreed = False
            with session.attention.idle(), suppress(click.Abort):  # which Ctrl-D raises
                agreed = click.confirm(question.prompt().removesuffix(" [NO]: "))
            session.dialogs.answer(agreed)

    _start(opening=opening)
