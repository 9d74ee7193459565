"""TRIAL: one predator, followed through a timed feeding trial."""

import re

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import number
from crawling.graphs import kinds
from crawling.responses.trial import Design
from crawling.shell import simulation
from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.session import Session
from crawling.tasks.trial import job
from crawling.tasks.trial.task import trial_plan

KEYWORDS = {
    "ARENA=": "area in m², in which the prey run down",
    "ADD": "put it on the current graph",
}


@command("TRIAL hours [ARENA=m²] [ADD]", purpose=Purpose.SIMULATE, keywords=KEYWORDS)
def trial(session: Session, text: str) -> None:
    """Follow one predator through time, from the hunger HINIT at the density TANO.

    With MODEL = HOLLING it goes through its attack cycles, and the graph shows its hunger in each
    pause, search, pursuit and meal, above the kills so far. Any other model feeds at its rate. The
    result is KILLS, in which an unfinished cycle counts as the share of its time that has passed.

    In an ARENA each kill thins the prey. Without one, the density stays constant. ADD puts another
    trial on the current graph.

    BREAK n pauses after step n: an attack cycle, or for the other models one of NPTS − 1 equal
    steps of time. At a pause, SET TANO changes the density, and a new HINIT the hunger.
    """
    design, mode = _read(text)
    session.require_no_run("TRIAL")
    if mode and session.graph and session.graph.kind != kinds.TRIAL:
        raise CrawlingError(
            "the current graph is not one of a trial; leave out ADD for a new graph"
        )
    simulation.start(session, trial_plan(design), mode=mode)
    session.dialogs.abandon()


def _read(text: str) -> tuple[Design, str]:
    """The design, and ADD if it was given."""
    hours, *others = arguments("TRIAL", re.sub(r" ?= ?", "=", " ".join(text.split())), 1, 3)
    arena, mode = None, ""
    for word in others:
        key, _, value = word.upper().partition("=")
        if key == "ARENA" and value and arena is None:
            arena = _number(value, "ARENA is an area in m²")
        elif word.upper() == "ADD":
            mode = "ADD"
        else:
            raise CrawlingError(
                f"after the hours, TRIAL takes one ARENA=m² and ADD, not {quoted(word)}"
            )
    return job.design_of(_number(hours, "TRIAL takes the hours first, as in TRIAL 6"), arena), mode


def _number(text: str, hint: str) -> float:
    try:
        return number(text)
    except CrawlingError as error:
        raise CrawlingError(f"{error}; {hint}") from None
