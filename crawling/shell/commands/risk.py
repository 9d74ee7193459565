"""UNCERTAIN and RISK."""

import re

from crawling.basics.errors import CrawlingError
from crawling.basics.text import first_word
from crawling.shell.commands.registry import COMMANDS, Purpose, command
from crawling.shell.commands.sweep import NAME_FROM_TO, OPTIONAL_COUNT
from crawling.shell.session import Session
from crawling.tasks.outcome import Outcome
from crawling.tasks.risk import task
from crawling.tasks.risk.chances_job import COUNT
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
    "RISK [FIT] [name from to [count]]",
    purpose=Purpose.DATA,
    completes="variable",
    keywords={"FIT": "draw each history's model and its values from the last fit"},
)
def risk(session: Session, text: str) -> None:
    """Find the chance that both species persist, or that the prey stay under ANOLIM.

    It follows NRUNS histories from TANO and P for NGEN generations or NDAYS days, with any
    treatments. Each has its own good and bad years (NOISE and PNOISE), and its own draw of the
    UNCERTAIN inputs. With FIT, each also draws a model and its values from the last fit. After a
    FIT with BY, each group gets its own answer. SEED makes it repeatable.

    PERSIST is the share with no extinction, and BELOW the share that never passes ANOLIM. The
    inputs are ranked by the sensitivity of the outcome to each, which says what to measure next.

    With a name, it draws the chance at count values of that input (11 by default), and sets ENOUGH
    to the lowest at which the chance is at least SURE. So RISK FIT RELEASE 0 5 says how many to
    release. The name may be the column of a SLOPE.

    Example: RISK SPR 0.003 0.005
    """
    session.require_no_run("RISK")
    first, rest = first_word(text)
    with_fit, block = first == "FIT", session.block
    against = rest if with_fit else text
    typed = re.fullmatch(NAME_FROM_TO + OPTIONAL_COUNT, against)
    if against and not typed:
        raise CrawlingError(f"usage: {COMMANDS['RISK'].usage}")
    outcome: Outcome[object]
    with session.working("RISK") as progress:
        if typed:
            name, low, high, count = typed.groups()
            outcome = task.risk_against(
                block, name, (low, high), count or COUNT, with_fit=with_fit, progress=progress
            )
        else:
            outcome = task.risk(block, with_fit=with_fit, progress=progress)
    session.deliver(outcome)
