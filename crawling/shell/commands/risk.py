"""UNCERTAIN and RISK."""

import re

from crawling.basics.errors import CrawlingError
from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.session import Session
from crawling.tasks.risk import task
from crawling.tasks.risk.report import uncertain_report
from crawling.tasks.risk.uncertain import declare, drop, why_idle

NAME = r"(?P<name>\w+(?:\s*\([^()]*\))?)"
RANGE_OR_OFF = r"\s+(?:OFF|(?P<low>\S+)\s+(?P<high>\S+)(?P<log>\s+LOG)?)"


@command(
    "UNCERTAIN [name low high [LOG] | name OFF]",
    purpose=Purpose.DATA,
    completes="variable",
    keywords={"LOG": "spread evenly on a log scale", "OFF": "drop the range"},
)
def uncertain(session: Session, text: str) -> None:
    """Say that an input is only known to lie in a range.

    RISK then draws it afresh for each history, evenly from low to high, or evenly on a log scale
    with LOG. Every other command goes on using the value that is SET. OFF drops the range, and
    UNCERTAIN alone lists them all. PRESET clears them.

    Example: UNCERTAIN SPR 0.003 0.005
    """
    block = session.block
    if not text:
        session.tell(uncertain_report(block))
        return
    typed = re.fullmatch(NAME + RANGE_OR_OFF, text, re.IGNORECASE)
    if not typed:
        raise CrawlingError("usage: UNCERTAIN name low high [LOG], or UNCERTAIN name OFF")
    if typed["low"] is None:
        drop(block, typed["name"])
        return
    label = declare(block, typed["name"], (typed["low"], typed["high"]), log=bool(typed["log"]))
    if why := why_idle(block, label):
        session.console.warn(why)


@command(
    "RISK [FIT]",
    purpose=Purpose.DATA,
    keywords={"FIT": "draw each history's model and its values from the last fit"},
)
def risk(session: Session, text: str) -> None:
    """Find the chance that both species persist, and what it turns on.

    It follows NRUNS histories from TANO and P for NGEN generations. Each has its own good and bad
    years (NOISE and PNOISE), and its own draw of the UNCERTAIN inputs. With FIT, each also draws a
    model by its weight in the last fit, and that model's values from its resamples.

    PERSIST is the share with no extinction. The inputs are ranked by the sensitivity of the outcome
    to each, which says what to measure next. SEED makes it repeatable.

    A range on one of HOLLING's own inputs takes some seconds, mostly in the first generations.
    """
    session.require_no_run("RISK")
    typed = [word.upper() for word in arguments("RISK", text, 0, 1)]
    if typed not in ([], ["FIT"]):
        raise CrawlingError("usage: RISK [FIT]")
    with session.working("RISK") as progress:
        outcome = task.risk(session.block, with_fit=bool(typed), progress=progress)
    session.deliver(outcome)
