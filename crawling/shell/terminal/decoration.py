"""What surrounds the typing: the colours of a line, and the status line below it."""

import re
from collections.abc import Callable

from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.lexers import Lexer

from crawling.basics.text import printable, without_comment
from crawling.basics.widths import clipped
from crawling.common.variables import ALIASES, VARIABLES
from crawling.shell.commands import COMMANDS
from crawling.shell.session import Session

LONGEST_TITLE = 40  # characters; the hints after it must still fit in 80 columns


def status_line(session: Session) -> str:
    parts = [session.block.model.name]
    if session.run:
        parts.append(f"paused at {session.run.position}: CONTINUE or CANCEL")
    elif session.paused_script:
        parts.append("the script waits: CONTINUE or CANCEL")
    else:
        if session.graph:
            parts.append(clipped(printable(session.graph.name), LONGEST_TITLE))
        parts.append("MORE for detail" if session.untold else "Tab completes")
    return " " + " | ".join([*parts, "HELP"])


class CommandLexer(Lexer):
    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        return lambda number: _coloured(document.lines[number])


def _coloured(line: str) -> StyleAndTextTuples:
    """The line in pieces, each with its style."""
    code = without_comment(line)
    comment_start = line.find(code) + len(code)
    pieces: StyleAndTextTuples = []
    is_first_word = True
    for piece in re.split(r"([\w.]+)", line[:comment_start]):
        pieces.append((_style(piece.upper(), is_first_word), piece))
        if piece.strip():
            is_first_word = False
    return [*pieces, ("class:comment", line[comment_start:])]


def _style(word: str, is_first_word: bool) -> str:
    if is_first_word and word in COMMANDS:
        return "class:command"
    if word in VARIABLES or word in ALIASES:
        return "class:variable"
    if re.fullmatch(r"[0-9.]+([ED][0-9]*)?|INF", word):
        return "class:number"
    return ""
