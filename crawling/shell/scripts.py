"""Sources of lines other than the keyboard: files, pipes and -c."""

from collections.abc import Iterator
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path

from crawling.archive.companion import RULE
from crawling.basics.errors import CrawlingError
from crawling.basics.files import MOST_BYTES, decode, read_lines, split_lines, wide_encoding
from crawling.graphs.graph import Step
from crawling.shell.dialog.questions import Question
from crawling.shell.own_output import SAVED_BY
from crawling.shell.terminal.attention import Attention

MOST_DEPTH = 50  # scripts that SOURCE one another
MOST_CHARACTERS = 50_000  # in a line
MOST_BYTES_IN_A_CHARACTER = 4  # of UTF-8
OPENING_BYTES = 200  # enough to tell UTF-16 from UTF-8


@dataclass
class Script:
    """Lines that are still to be run."""

    name: str  # for messages
    lines: Iterator[str]
    path: Path | None = None  # if it is a file
    as_typed: bool = False  # it answers questions that only the keyboard is asked
    sourced: bool = False  # SOURCE started it, and UNDO takes it back as a whole
    sets_everything: bool = False  # it is a SAVE file or a companion
    waiting: Question | None = None  # asked before it began, so not answered by its blank lines
    number: int = 0  # of the last line read

    @property
    def place(self) -> str:
        return f"{self.name}:{self.number}"


@dataclass(frozen=True)
class PausedScript:
    """Scripts that PAUSE has left waiting, whatever is tried at the prompt meanwhile."""

    scripts: list[Script]
    run: Step | None  # of a run that they had paused, and will continue themselves


def file_script(path: Path, attention: Attention) -> Script:
    with attention.idle():  # it may be a pipe
        lines = read_lines(path)
    is_ours = any(line.startswith((SAVED_BY, RULE)) for line in lines)
    return Script(str(path), iter(lines), path=path, sets_everything=is_ours)


def piped_script(stream: BufferedReader, attention: Attention) -> Script:
    """Lines are run as they arrive, so another program can hold a conversation."""

    def lines() -> Iterator[str]:
        with attention.idle():
            wide = wide_encoding(stream.peek(OPENING_BYTES))
        # UTF-16 cannot be cut into lines before it is decoded, so it is read whole.
        most = MOST_BYTES if wide else MOST_BYTES_IN_A_CHARACTER * MOST_CHARACTERS
        while True:
            with attention.idle():
                data = stream.read(most + 1) if wide else stream.readline(most + 1)
            if len(data) > most:
                raise CrawlingError(f"the line is longer than the limit of {MOST_CHARACTERS:,}")
            if not data:
                return
            yield from split_lines(decode(data, "the input"))

    return Script("<stdin>", lines(), as_typed=True)
