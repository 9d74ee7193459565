"""PAUSE, which makes a script a lecture."""

from crawling.basics.text import unquote
from crawling.shell.commands.registry import Purpose, command
from crawling.shell.scripts import PausedScript
from crawling.shell.session import Session


@command("PAUSE [text]", purpose=Purpose.FILES)
def pause(session: Session, text: str) -> None:
    """In a script, show the text, and hand over the prompt until CONTINUE.

    Any command may be tried meanwhile, and CANCEL drops the rest of the script. Away from a
    terminal it prints the text, and goes on.

    Example: PAUSE What will happen if the attacks are clumped?
    """
    session.console.say(unquote(text))
    if session.scripts and session.has_prompt:
        run = session.run.step if session.run else None
        session.paused_script, session.scripts = PausedScript(session.scripts, run), []
        session.console.say("CONTINUE goes on.")


def resumes_script(session: Session) -> bool:
    """Go on from a PAUSE, unless CONTINUE is for something that was begun since."""
    paused = session.paused_script
    if not paused or session.suspended or (session.run and session.run.step is not paused.run):
        return False
    session.scripts, session.paused_script = [*paused.scripts, *session.scripts], None
    return True
