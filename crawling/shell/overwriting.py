"""Writing a whole file where one may be already, so that a slip of the hand loses nothing."""

from collections.abc import Callable
from pathlib import Path

from crawling.archive.companion import is_companion
from crawling.archive.store import is_archive
from crawling.basics.errors import CrawlingError
from crawling.basics.files import replace_file, replace_keeping_old, same_file
from crawling.basics.text import printable, words
from crawling.graphs.graph import Graph
from crawling.shell.dialog.questions import Dialog, Question, yes_or_no
from crawling.shell.session import Session


def replaceable(session: Session, name: str) -> Path:
    """The path for a command that replaces a whole file, which must not be work in hand."""
    path = session.settings.path(name, writing=True)
    if any(same_file(script.path, path) for script in session.scripts):
        raise CrawlingError(f"{path} is the script that is running; choose another name")
    if any(same_file(each, path) for each in session.trial_files | _files_behind(session.graph)):
        raise CrawlingError(
            f"{path} holds the trials or counts, which would be lost; use another name"
        )
    reserved = path in map(session.settings.path, ("-PLOT", "-PLTPAR"))
    if reserved or is_archive(path) or is_companion(path):
        raise CrawlingError(f"{path} is for stored graphs, and would be lost; choose another name")
    return path


def _files_behind(graph: Graph | None) -> set[Path]:
    """The files of trials or counts that a graph rests on."""
    lines = [step.command for step in graph.steps if step.reads_a_file] if graph else []
    return {Path(name) for line in lines for name in words(line)[1:2]}


def write_output(
    session: Session,
    path: Path,
    data: bytes,
    *,
    is_own: Callable[[Path], bool],
    report: Callable[[], None],
    can_ask: bool = False,
) -> None:
    """Write a file, and then `report`. Only what `is_own` knows is replaced without a word.

    For anything else a person is asked, and a script keeps the old file under a new name.
    `can_ask` says that a person is there, although the session has no prompt.
    """

    def write() -> None:
        replace_file(path, data)
        report()

    if _holds_no_work(path, is_own):
        write()
    elif session.is_typing or can_ask:
        question = f"{path} is not this command's own output. Replace it?"
        ask_first(session, question, write, otherwise=f"{path} is unchanged.")
    else:
        kept = replace_keeping_old(path, data)
        session.console.warn(f"{path} was not this command's own output, so it is kept as {kept}")
        report()


def _holds_no_work(path: Path, is_own: Callable[[Path], bool]) -> bool:
    if not path.is_file() or not path.stat().st_size:
        return True
    try:
        return is_own(path)
    except Exception:  # a file of another kind fails in more ways than can be listed
        return False


def ask_first(
    session: Session, question: str, action: Callable[[], None], *, otherwise: str
) -> None:
    """Act on a YES. Enter, NO or another command leaves things as they are."""

    def dialog() -> Dialog:
        agreed = yield Question(
            prompt=lambda: f"{printable(question)} [NO]: ",
            accept=lambda text: yes_or_no(text, default=False),
            choices=("YES", "NO"),
            lapses=True,
        )
        if agreed:
            action()
        else:
            session.console.say(otherwise)

    session.dialogs.begin(dialog())
