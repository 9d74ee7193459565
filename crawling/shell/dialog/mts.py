"""The # level: the few file commands of the Michigan Terminal System that a 1973 user needed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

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


@dataclass(frozen=True, kw_only=True)
class Overwrite:
    """An action that replaces or removes a file. If that loses anything, it waits for a yes."""

    path: Path
    action: Callable[[], None]
    report: str  # says that it was done


def dialog(session: Session) -> Dialog:
    session.console.chat(f"MTS level: {listed(list(USAGE))}. RESTART returns to command mode.")
    while True:
        outcome = yield Question(
            prompt=lambda: "# ", accept=partial(_obey, session), choices=tuple(USAGE), greedy=True
        )
        if outcome == RESTART:
            return
        if outcome:
            yield _confirmation(session, outcome)


def _confirmation(session: Session, overwrite: Overwrite) -> Question:
    refusal = (
        f"losing the contents of {overwrite.path} needs a YES, or OK at the end of the command"
    )

    def accept(text: str) -> None:
        try:
            agreed = yes_or_no(text, default=False)
        except CrawlingError:
            raise CrawlingError(f"{refusal}; NO keeps them") from None
        if agreed:
            _perform(session, overwrite)
        else:
            session.console.say(f"{overwrite.path} is unchanged.")

    prompt = f"The contents of {printable(str(overwrite.path))} will be lost. OK? [NO]: "
    return Question(prompt=lambda: prompt, accept=accept, greedy=True, unanswered=refusal)


def _obey(session: Session, text: str) -> Overwrite | str | None:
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


def _list_scratch_files(session: Session) -> None:
    names = sorted(printable(path.name) for path in session.settings.plots.glob("-*"))
    session.console.lines(*names or ["There are no scratch files."])


def _create(session: Session, path: Path) -> None:
    with explained("create", path):
        path.touch(exist_ok=False)
    session.console.say(f"Created {path}.")


def _file_command(session: Session, name: str, files: list[str]) -> Overwrite | None:
    """Obey the command, or else return what it would do once the user has agreed."""
    wanted = 2 if name == "COPY" else 1
    agreed = "[OK]" in USAGE[name] and len(files) > wanted and files[-1].upper() == "OK"
    if agreed:
        del files[-1]
    if name == "COPY" and len(files) == 3 and files[1].upper() == "TO":
        del files[1]
    if name == "LIST" and not files:
        _list_scratch_files(session)
    elif len(files) != wanted:
        raise CrawlingError(f"usage: {USAGE[name]}")
    elif name == "LIST":
        _list(session, session.settings.path(files[0]))
    elif name == "CREATE":
        _create(session, session.settings.path(files[0], writing=True))
    else:
        overwrite = _overwrite(session, name, files)
        if not agreed and overwrite.path.is_file() and overwrite.path.stat().st_size:
            return overwrite
        _perform(session, overwrite)
    return None


def _overwrite(session: Session, name: str, files: list[str]) -> Overwrite:
    """What COPY, EMPTY or DESTROY would do."""
    path = session.settings.path(files[0])
    if not path.is_file():
        raise CrawlingError(f"there is no file {path}")
    if name == "DESTROY":
        return Overwrite(path=path, action=partial(_destroy, path), report=f"Destroyed {path}.")
    if name == "EMPTY":
        return Overwrite(
            path=path, action=partial(replace_file, path, b""), report=f"Emptied {path}."
        )
    target = session.settings.path(files[1], writing=True)
    if same_file(path, target):
        raise CrawlingError(f"{path} cannot be copied onto itself")
    return Overwrite(
        path=target,
        action=lambda: replace_file(target, read_bytes(path, MOST_BYTES)),
        report=f"Copied {path} to {target}.",
    )


def _destroy(path: Path) -> None:
    with explained("destroy", path):
        path.unlink()


def _perform(session: Session, overwrite: Overwrite) -> None:
    overwrite.action()
    session.console.say(overwrite.report)
