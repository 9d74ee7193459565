"""What is said after a timed trial."""

from crawling.basics.text import rounded
from crawling.tasks.layout import Paragraph
from crawling.tasks.runs.feeding_report import shares_of_time
from crawling.tasks.trial.job import Outcome

ALONE = "The predator is alone, so INTERFERE has no effect."


def trial_report(outcome: Outcome) -> list[Paragraph]:
    sentences = [_kills(outcome)]
    if outcome.part_cycle_matters:
        sentences.append("An unfinished cycle counts as the share of its time that has passed.")
    if outcome.steady_kills:
        sentences.append(f"At its steady rate it would kill {_count(outcome.steady_kills)}.")
    report: list[Paragraph] = [" ".join(sentences)]
    if outcome.hunger and outcome.time:
        first, last = (rounded(hunger, 4) for hunger in outcome.hunger)
        report.append(
            f"Its hunger starts at {first} g and ends at {last} g. "
            f"Its time is {shares_of_time(outcome.time)}."
        )
    if outcome.interference_idle:
        report.append(ALONE)
    return report


def duration(hours: float) -> str:
    return "1 hour" if hours == 1 else f"{rounded(hours)} hours"


def _count(prey: float) -> str:
    """To four digits, or to more where that spares an exponent."""
    return rounded(prey, 4 if prey < 1000 else 6)


def _kills(outcome: Outcome) -> str:
    text = f"In {duration(outcome.design.hours)} the predator kills {rounded(outcome.kills)} prey"
    if outcome.prey_left is not None:
        left = _count(outcome.prey_left) if outcome.prey_left else "none"
        return f"{text}, and leaves {left} in the arena."
    if outcome.changed:
        return f"{text}."
    return f"{text}, at a constant density of {rounded(outcome.density)} /m²."
