"""METHODS."""

from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.session import Session
from crawling.tasks.methods.report import methods_report


@command("METHODS", purpose=Purpose.KEEP)
def methods(session: Session, text: str) -> None:
    """Print a paragraph for a paper, on how the current graph was computed.

    It gives the model, the inputs and keys that were used, the program's version and the
    references. It describes the graph, whatever the common block holds now, and so works after
    PLOT too.
    """
    arguments("METHODS", text, 0, 0)
    session.tell(methods_report(session.current_graph()))
