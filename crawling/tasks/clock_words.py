"""Times in words, whether they count generations or days."""

from crawling.basics.text import rounded
from crawling.dynamics.interface import Clock

RUN_LENGTHS = {Clock.GENERATIONS: "NGEN", Clock.DAYS: "NDAYS"}
TIME_COLUMNS = {Clock.GENERATIONS: "GEN", Clock.DAYS: "DAY"}


def amount(time: float, clock: Clock, digits: int = 4) -> str:
    """A time as a bare number. Whole days are never rounded away."""
    if clock is Clock.GENERATIONS or time >= 10**digits:
        return f"{time:.0f}"
    return rounded(time, digits)


def moment(time: float, clock: Clock) -> str:
    """Such as "generation 40" or "day 57.3"."""
    return f"{clock} {amount(time, clock)}"


def when(time: float, clock: Clock) -> str:
    """Such as "in generation 40" or "on day 57.3"."""
    return f"{'on' if clock is Clock.DAYS else 'in'} {moment(time, clock)}"


def length(time: float, clock: Clock) -> str:
    """Such as "100 generations" or "1 day"."""
    return f"{amount(time, clock)} {clock}{'' if time == 1 else 's'}"
