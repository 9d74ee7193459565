"""Sources of lines other than the keyboard: files, pipes and -c."""

from collections.abc import Iterator
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path

from crawling.basics.errors import CrawlingError
from crawling.basics.files import MOST_BYTES, decode, read_lines, split_lines, wide_encoding
from crawling.shell.dialog.questions import Question
from crawling.shell.terminal.attention import Attention

MOST_DEPTH = 50  # scripts that SOURCE one another
MOST_CHARACTERS = 50_000  # in a line


@dataclass
class Script:
    name: str
    lines: Iterator[str]
    path: Path | None = None
    as_typed: bool = False
    waiting: Question | None = None  # asked before it began, so not answered by its blank lines
    number: int = 0

    @property
    def place(self) -> str:
        return f"{self.name}:{self.number}"


def file_script(path: Path, attention: Attention) -> Script:
    with attention.idle():  # it may be a pipe
        return Script(str(path), iter(read_lines(path)), path)


def piped_script(stream: BufferedReader, attention: Attention) -> Script:
    """Lines are carried out as they arrive, so another program can hold a conversation."""

    def lines() -> Iterator[str]:
        with attention.idle():
            wide = wide_encoding(stream.peek(200))
        most = MOST_BYTES if wide else 4 * MOST_CHARACTERS
        while True:
            with attention.idle():
                data = stream.read(most + 1) if wide else stream.readline(most + 1)
            if len(data) > most:
                raise CrawlingError(f"the line is longer than the limit of {MOST_CHARACTERS:,}")
            if not data:
                return
            yield from split_lines(decode(data, "the input"))

    return Script("<stdin>", lines(), as_typed=True)
