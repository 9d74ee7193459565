"""The one way in: every line, typed or read, becomes an answer or a command here."""

from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.text import printable, without_comment
from crawling.shell.commands import COMMANDS, split_command, unknown_command
from crawling.shell.commands.registry import Command
from crawling.shell.commands.undo import recorded
from crawling.shell.dialog import guided
from crawling.shell.dialog.menu import COMMAND_PROMPT, MENU_PROMPT
from crawling.shell.scripts import MOST_CHARACTERS, Script
from crawling.shell.session import Session


def prompt_of(session: Session) -> str:
    if question := session.dialogs.question:
        return question.prompt()
    return MENU_PROMPT if session.at_menu else COMMAND_PROMPT


def feed(session: Session, source: str | Script) -> None:
    """Run a typed line or a script, and any scripts that it starts."""
    console = session.console
    try:
        if isinstance(source, str):
            _run_line(session, source)
        else:
            session.scripts.append(source)
        while session.scripts:
            if session.attention.asked and console.interactive:
                _suspend_scripts(session)
            else:
                session.attention.check()
                _run_next_line(session, session.scripts[-1])
    except CrawlingError as error:
        kind = InterruptError if isinstance(error, InterruptError) else CrawlingError
        raise kind(console.placed(str(error))) from error
    finally:
        session.scripts.clear()
        console.place = ""


def _suspend_scripts(session: Session) -> None:
    session.suspended, session.scripts = session.scripts, []
    place = session.suspended[-1].place
    session.console.chat(f"The script waits at {place}. CONTINUE goes on; CANCEL drops it.")


def _run_next_line(session: Session, script: Script) -> None:
    session.console.place = f"{script.name}:{script.number + 1}"
    line = next(script.lines, None)
    question = session.dialogs.question
    if line is None:
        session.console.place = script.place
        session.scripts.pop()
        if question and question.unanswered and not session.console.interactive:
            raise CrawlingError(question.unanswered)
        return
    script.number += 1
    is_blank = not line.strip()
    if is_blank and question is script.waiting:
        return
    if session.settings.echo and (question or not is_blank):
        session.console.lines(prompt_of(session) + printable(line[:MOST_CHARACTERS]))
    _run_line(session, line)


def _run_line(session: Session, line: str) -> None:
    if len(line) > MOST_CHARACTERS:
        raise CrawlingError(f"the line is longer than the limit of {MOST_CHARACTERS:,} characters")
    line = line.encode(errors="replace").decode()  # bytes that were no text become ?
    line = _without_prompt(line)
    text = without_comment(line)
    if line.strip() and not text:  # a comment, which must not count as a blank answer
        return
    try:
        _answer_or_obey(session, text)
    except ArithmeticError as error:
        if session.settings.debug:
            raise
        raise CrawlingError(f"these values are too extreme to compute with ({error})") from error
    except MemoryError:
        raise CrawlingError("there is not enough memory for that") from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CrawlingError(f"{error.filename or 'the system says'}: {error.strerror}") from error
    while (question := session.dialogs.question) and question.obsolete():
        session.dialogs.answer(None)
    session.console.chat(session.dialogs.take_intro())
    if not session.has_prompt:  # or the prompt does so, and the next line may be long in coming
        session.console.flush()


def _without_prompt(line: str) -> str:
    """A line that was copied from the manual, or from the screen, may begin with a prompt."""
    for prompt in (COMMAND_PROMPT, MENU_PROMPT):
        if line.lstrip().startswith(prompt.rstrip()):
            return line.lstrip().removeprefix(prompt.rstrip())
    return line


def _answer_or_obey(session: Session, text: str) -> None:
    name, rest = split_command(text)
    command, question = COMMANDS.get(name), session.dialogs.question
    if question and question.accept:
        is_letter = len(name) == 1 and name.isalpha()
        is_answer = question.greedy or not command or (question.takes_text and is_letter)
        if is_answer or question.lapses:
            with recorded(session, text if is_answer else ""):
                session.dialogs.answer(question.accept(text if is_answer else ""))
        if is_answer:
            return
    if command and command.name in ("UNDO", "REDO"):
        _obey(session, command, rest)
    elif command:
        with recorded(session, text, command_name=command.name):
            _obey(session, command, rest)
    elif text in guided.CHOICES:
        session.require_no_run("another option")
        session.at_menu = False
        session.dialogs.abandon()
        session.dialogs.begin(guided.dialog(session, int(text)))
    elif text:
        raise unknown_command(text)
    elif question:
        session.console.chat(question.intro)


def _obey(session: Session, command: Command, text: str) -> None:
    """A command leaves the opening menu for command mode, unless it is refused."""
    was_at_menu, session.at_menu = session.at_menu, False
    try:
        command.obey(session, text)
    except CrawlingError:
        session.at_menu = was_at_menu
        raise
