"""What is said after a timed trial."""

from crawling.basics.text import rounded
from crawling.tasks.layout import Answer, Paragraph
from crawling.tasks.runs.feeding_report import shares_of_time
from crawling.tasks.trial.job import Findings

ALONE = "The predator is alone, so INTERFERE has no effect."


def trial_report(found: Findings) -> list[Paragraph]:
    sentences = [_kills(found)]
    if found.part_cycle_matters:
        sentences.append("An unfinished cycle counts as the share of its time that has passed.")
    if found.steady_kills:
        sentences.append(f"At its steady rate it would kill {_count(found.steady_kills)}.")
    report: list[Paragraph] = [Answer(" ".join(sentences))]
    if found.hunger and found.time:
        first, last = (rounded(hunger, 4) for hunger in found.hunger)
        report.append(
            f"Its hunger starts at {first} g and ends at {last} g. "
            f"Its time is {shares_of_time(found.time)}."
        )
    if found.interference_idle:
        report.append(ALONE)
    return report


def duration(hours: float) -> str:
    return "1 hour" if hours == 1 else f"{rounded(hours)} hours"


def _count(prey: float) -> str:
    """To four digits, or to more where that spares an exponent."""
    return rounded(prey, 4 if prey < 1000 else 6)


def _kills(found: Findings) -> str:
    text = f"In {duration(found.design.hours)} the predator kills {rounded(found.kills)} prey"
    if found.prey_left is not None:
        left = _count(found.prey_left) if found.prey_left else "none"
        return f"{text}, and leaves {left} in the arena."
    if found.changed:
        return f"{text}."
    return f"{text}, at a constant density of {rounded(found.density)} /m²."
