"""What is said after RUN 5: what became of the populations."""

from crawling.analysis.history import History, Trend
from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.text import rounded
from crawling.population.generation import Fate
from crawling.reports.layout import Paragraph


def history_report(history: History) -> list[Paragraph]:
    if history.fate is Fate.UNBOUNDED:
        return [_unbounded(history)]
    if history.fate is Fate.BOTH:
        ending = _trend(history)
        if history.predators_declining:
            ending = "but the predator is still declining"
        return [
            f"Both species persist to generation {history.generations}, at "
            f"ANO = {rounded(history.prey)} and P = {rounded(history.predators)}, {ending}."
        ]
    predators = _death("predator", history.predators_died)
    if history.fate is Fate.PREY:
        return [f"{predators} The prey persists, {_trend(history)}."]
    return [f"{_death('prey', history.prey_died)} {predators}"]


def _unbounded(history: History) -> str:
    if history.passed_model_limit:
        return (
            f"The prey passes {rounded(history.prey_limit)} /m² in generation "
            f"{history.generations}. That is the most that {history.model} takes, so it counts as "
            "unbounded and the run ends."
        )
    species = "predator" if history.predators > DENSITY_LIMIT else "prey"
    return (
        f"The {species} population grows without bound: it passes {DENSITY_LIMIT:g} /m² in "
        f"generation {history.generations}, and the run ends."
    )


def _death(species: str, generation: int | None) -> str:
    if generation is None:
        return f"The {species} is doomed."
    if generation == 0:
        return f"There is no {species} from the start."
    return f"The {species} dies out in generation {generation}."


def _trend(history: History) -> str:
    low, high = history.prey_range
    swings = f"with the prey swinging between {rounded(low, 4)} and {rounded(high, 4)} /m²"
    return {
        Trend.STEADY: f"with the prey steady at {rounded(history.prey, 4)} /m²",
        Trend.RISING: "with the prey still rising",
        Trend.FALLING: "with the prey still falling",
        Trend.SWINGING: swings,
        Trend.DAMPED: f"{swings}, and the swings dying down",
        Trend.GROWING: f"{swings}, and the swings growing",
        Trend.LASTING: f"in a lasting cycle, {swings}",
    }[history.trend]
