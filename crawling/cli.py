"""The command line."""

import io
import logging
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import click

from crawling.basics.version import VERSION
from crawling.shell import program
from crawling.shell.settings import Settings
from crawling.shell.terminal.attention import Attention

if TYPE_CHECKING:
    from crawling.shell.scripts import Script
    from crawling.shell.session import Session

SHIELD = "\0"  # no real argument holds one


class TakesScratchFiles(click.Command):
    """Click would read the scratch file -PLOT as the options -P -L -O -T."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        def is_scratch(word: str) -> bool:
            return len(word) > 2 and word[0] == "-" and word[1] != "-"

        pairs = zip(["", *args], args, strict=False)
        takes_value = ("-c", "-o", "--output", "--plots")
        return super().parse_args(
            ctx,
            [
                SHIELD * (is_scratch(word) and before not in takes_value) + word
                for before, word in pairs
            ],
        )


def common_options(function: Callable[..., None]) -> Callable[..., None]:
    """These may stand before or after a subcommand."""

    def keep(ctx: click.Context, parameter: click.Parameter, value: Any) -> None:
        if value and parameter.name == "commands":
            ctx.meta["commands"] = (*ctx.meta.get("commands", ()), *value)
        elif value:
            ctx.meta.setdefault("settings", {})[parameter.name] = value

    displays = click.Choice(["auto", "window", "terminal", "none"], case_sensitive=False)
    options: list[tuple[tuple[str, ...], dict[str, Any]]] = [
        (
            ("-c", "commands"),
            {
                "multiple": True,
                "metavar": "COMMAND",
                "help": "Run a command, and end. May be repeated.",
            },
        ),
        (
            ("--plots",),
            {"type": Path, "metavar": "DIR", "help": "Folder for scratch files [./plots]."},
        ),
        (("--display",), {"type": displays, "help": "Where graphs are drawn [auto]."}),
        (("--echo",), {"is_flag": True, "help": "Print each line of a script before it runs."}),
        (("--debug",), {"is_flag": True, "help": "Show a traceback with each error."}),
    ]
    for names, details in reversed(options):
        function = click.option(*names, expose_value=False, callback=keep, **details)(function)
    return function


def _start(
    opening: program.Opening | None = None, scripts: Sequence[str] = (), reads_input: bool = False
) -> None:
    meta = click.get_current_context().meta
    settings, commands = Settings(**meta.get("settings", {})), meta.get("commands", ())
    reads_input = reads_input and not commands
    attention = Attention()
    attention.listen()
    # It would complain about a home folder that cannot be written, and then manage without.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # not every encoding has ² or χ

    def work(session: "Session") -> Iterator["Script"]:
        from crawling.shell.commands.files import script_named
        from crawling.shell.scripts import Script, piped_script

        if opening:
            opening(session)
        files = [script_named(session, name.lstrip(SHIELD)) for name in scripts]
        yield Script("-c", iter(commands))
        yield from files
        if reads_input and sys.stdin:
            yield piped_script(cast(io.BufferedReader, sys.stdin.buffer), attention)

    try:
        if reads_input and sys.stdin and sys.stdin.isatty():
            sys.exit(program.converse(settings, attention, opening))
        sys.exit(program.batch(settings, attention, work))
    except BrokenPipeError:
        # The reader has had enough. Python would complain when it flushes the stream at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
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
    """Run scripts, after any -c commands."""
    _start(scripts=scripts)


@main.command(cls=TakesScratchFiles)
@click.argument("file", default="-PLOT")
@common_options
def edplot(file: str) -> None:
    """Open command mode with an archive as INPUT."""
    from crawling.shell.commands.replay import open_input

    _start(lambda session: open_input(session, file.lstrip(SHIELD)), reads_input=True)


@main.command(cls=TakesScratchFiles)
@click.argument("file")
@click.option(
    "--paper",
    type=click.Choice(["blank", "lined"], False),
    default="blank",
    help="Lined has a grid.",
)
@click.option(
    "--size", type=click.Choice(["small", "large"], False), default="small", help="A4 or A3."
)
@click.option("-o", "--output", metavar="OUT.pdf", help="The PDF to write [FILE.pdf].")
@common_options
def plotq(file: str, paper: str, size: str, output: str | None) -> None:
    """Write a PDF with a page for each graph of an archive."""
    from crawling.shell.commands import replay

    _start(lambda session: replay.plotq(session, file.lstrip(SHIELD), paper, size, output))
