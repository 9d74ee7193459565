"""The # level: the few file commands of the Michigan Terminal System that a 1973 user needed."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from crawling.archive.store import MOST_BYTES, is_archive
from crawling.basics.errors import CrawlingError, StopError, did_you_mean, quoted
from crawling.basics.files import explained, read_bytes, read_lines, replace_file, same_file
from crawling.basics.text import first_word, listed, printable, words
from crawling.shell.dialog.questions import Dialog, Question, yes_or_no
from crawling.shell.session import Session

USAGE = {
    "LIST": "LIST [file]",
    "CREATE": "CREATE file",
    "COPY": "COPY file [TO] other [OK]",
    "EMPTY": "EMPTY file [OK]",
    "DESTROY": "DESTROY file [OK]",
    "RESTART": "RESTART",
}
RESTART = "RESTART"


class Loss(NamedTuple):
    """An action that would lose a file's contents, and waits for a yes."""

    path: Path
    action: Callable[[], None]


def dialog(session: Session) -> Dialog:
    session.console.chat(f"MTS level: {listed(list(USAGE))}. RESTART returns to command mode.")
    while True:
        outcome = yield Question(
            lambda: "# ", partial(_obey, session), choices=tuple(USAGE), greedy=True
        )
        if outcome == RESTART:
            return
        if outcome:
            yield _confirmation(session, outcome)


def _confirmation(session: Session, loss: Loss) -> Question:
    refusal = f"losing the contents of {loss.path} needs a YES, or OK at the end of the command"

    def accept(text: str) -> None:
        try:
            agreed = yes_or_no(text, default=False)
        except CrawlingError:
            raise CrawlingError(f"{refusal}; NO keeps them") from None
        if agreed:
            loss.action()
        else:
            session.console.say(f"{loss.path} is unchanged.")

    prompt = f"The contents of {printable(str(loss.path))} will be lost. OK? [NO]: "
    return Question(lambda: prompt, accept, greedy=True, unanswered=refusal)


def _obey(session: Session, text: str) -> Loss | str | None:
    name, rest = first_word(text.removeprefix("$"))
    if name in ("STOP", "QUIT", "EXIT"):
        raise StopError
    if name == "RUN":
        raise CrawlingError("RUN would load another program, and is refused; RESTART returns")
    if name in ("HELP", "?"):
        session.console.lines(*USAGE.values())
    elif name == RESTART:
        return RESTART
    elif name in USAGE:
        return _file_command(session, name, words(rest))
    elif name:
        hint = did_you_mean(name, USAGE) or "; RESTART returns to command mode"
        raise CrawlingError(f"{quoted(name)} is not an MTS command{hint}")
    return None


def _list(session: Session, path: Path) -> None:
    console = session.console
    lines = [f"{number:5}  {printable(line)}" for number, line in enumerate(read_lines(path), 1)]
    if console.at_terminal and is_archive(path):  # each line would fill the screen
        lines = [line[: console.size.columns - 4] + "..." for line in lines]
        lines.append("In command mode, GRAPHS lists an archive.")
    console.lines(*lines)


def _file_command(session: Session, name: str, names: list[str]) -> Loss | None:
    wanted = 2 if name == "COPY" else 1
    agreed = "[OK]" in USAGE[name] and len(names) > wanted and names[-1].upper() == "OK"
    names = names[:-1] if agreed else names
    if name == "COPY" and len(names) == 3 and names[1].upper() == "TO":
        del names[1]
    if name == "LIST" and not names:
        scratch = sorted(path.name for path in session.settings.plots.glob("-*"))
        session.console.lines(*map(printable, scratch or ["There are no scratch files."]))
        return None
    if len(names) != wanted:
        raise CrawlingError(f"usage: {USAGE[name]}")
    source = session.settings.path(names[0])
    target = session.settings.path(names[-1], writing=name in ("CREATE", "COPY"))
    if name == "LIST":
        _list(session, source)
        return None
    if name == "CREATE":
        with explained("create", target):
            target.touch(exist_ok=False)
        session.console.say(f"Created {target}.")
        return None
    if not source.is_file():
        raise CrawlingError(f"there is no file {source}")
    if name == "COPY" and same_file(source, target):
        raise CrawlingError(f"{source} cannot be copied onto itself")

    def act() -> None:
        if name == "DESTROY":
            with explained("destroy", target):
                target.unlink()
        else:
            replace_file(target, read_bytes(source, MOST_BYTES) if name == "COPY" else b"")
        done = {"COPY": f"Copied {source} to", "EMPTY": "Emptied", "DESTROY": "Destroyed"}[name]
        session.console.say(f"{done} {target}.")

    if not agreed and target.is_file() and target.stat().st_size:
        return Loss(target, act)
    act()
    return None
