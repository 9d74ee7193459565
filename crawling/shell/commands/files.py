"""SOURCE, SAVE and MTS."""

from crawling.archive.companion import companion_of
from crawling.archive.store import is_archive
from crawling.basics.errors import CrawlingError
from crawling.basics.files import same_file
from crawling.basics.version import VERSION
from crawling.common.listing import saved_lines
from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.dialog import mts
from crawling.shell.overwriting import replaceable, write_output
from crawling.shell.own_output import SAVED_BY, is_saved_inputs
from crawling.shell.scripts import MOST_DEPTH, Script, file_script
from crawling.shell.session import Session


@command("SOURCE file", purpose=Purpose.FILES, completes="file")
def source(session: Session, text: str) -> None:
    """Run a script. It stops at its first error.

    A script can do whatever the prompt can, and a companion is a script. To open someone else's
    graphs, use INPUT and RESTORE.
    """
    script = script_named(session, arguments("SOURCE", text, 1, 1)[0])
    script.sourced = True
    session.scripts.append(script)


def script_named(session: Session, name: str) -> Script:
    """The script in that file, if it is safe to run now."""
    path = session.settings.path(name)
    if any(same_file(script.path, path) for script in session.scripts):
        raise CrawlingError(f"{path} is already running; a script cannot SOURCE itself")
    if len(session.scripts) >= MOST_DEPTH:
        raise CrawlingError(f"scripts may be nested at most {MOST_DEPTH} deep")
    if is_archive(path):
        raise CrawlingError(
            f"{path} is an archive, not a script; {companion_of(path)} recomputes it"
        )
    script = file_script(path, session.attention)
    script.waiting = session.dialogs.question
    return script


@command("SAVE file", purpose=Purpose.KEEP, completes="file")
def save(session: Session, text: str) -> None:
    """Write all the inputs as a script, which SOURCE reads back."""
    path = replaceable(session, arguments("SAVE", text, 1, 1)[0])
    lines = [f"{SAVED_BY} {VERSION}", *saved_lines(session.block), ""]
    write_output(
        session,
        path,
        "\n".join(lines).encode(),
        is_own=is_saved_inputs,
        report=lambda: session.console.say(f"Wrote {path}"),
    )


@command("MTS", purpose=Purpose.FILES)
def enter_mts(session: Session, text: str) -> None:
    """Enter the # level, for LIST, CREATE, COPY, EMPTY and DESTROY. RESTART returns.

    The commands may begin with $. LIST alone names the scratch files. Losing a file's contents
    needs a YES, or OK at the end of the command. RUN is refused, and nothing reaches a system
    shell.
    """
    arguments("MTS", text, 0, 0)
    session.dialogs.begin(mts.dialog(session))
