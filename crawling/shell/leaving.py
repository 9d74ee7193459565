"""What the program does as it ends."""

from contextlib import suppress
from pathlib import Path

from crawling.archive.companion import companion_of
from crawling.archive.record import encode
from crawling.archive.store import contents, is_archive
from crawling.basics.errors import CrawlingError
from crawling.basics.files import replace_file, replace_keeping_old
from crawling.shell.session import Session, is_kept
from crawling.tasks.legends import relabel


def keep_last_graph(session: Session) -> None:
    """Put an unstored graph in -LAST: a slip of the finger must not cost the user a figure."""
    if session.graph is None or is_kept(session.graph, session.kept):
        return
    try:
        path = session.settings.path("-LAST", writing=True)
        line = encode(relabel(session.graph))
        if _holds_other_work(path):
            kept = replace_keeping_old(path, line)
            with suppress(OSError):
                companion_of(path).rename(companion_of(kept))
            session.console.say(f"What had been put in {path} is kept as {kept}")
        else:
            replace_file(path, line)
        session.console.say(f"The last graph was not stored. For now it is in {path}: INPUT -LAST")
    except CrawlingError as error:
        session.console.warn(f"the last graph was not stored: {error}")


def _holds_other_work(last: Path) -> bool:
    """Whether a script has used -LAST for an OUTPUT or a SAVE."""
    if not last.is_file() or not last.stat().st_size:
        return False
    return not is_archive(last) or companion_of(last).exists() or len(contents(last).entries) > 1


def say_where_graphs_are(session: Session) -> None:
    """Name the archives that were written to, and at the keyboard -PLOT in any case."""
    usual = session.settings.path("-PLOT")
    archives = [path for path in dict.fromkeys(session.archives) if path != usual]
    if usual in session.archives or (session.console.interactive and usual.is_file()):
        archives.insert(0, usual)
    for path in archives:
        session.console.say(f"Stored graphs are in {path}, with parameters in {companion_of(path)}")
