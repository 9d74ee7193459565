"""What each group of variables is about, for HELP and the manual."""

from crawling.responses import MODELS

_MEANINGS = {
    "PROGRAM": "the model of feeding, and how results are shown",
    "POPULATIONS": "the densities from which a run starts",
    "CURVES": "the ranges of options 1 to 4",
    "SPACE": "the length of a run, and the box of phase space",
    "HUNGER": "the gut of Holling's predator",
    "SEARCH": "how it finds prey",
    "PURSUIT": "how it catches them",
    "EATING": "how it eats them",
    "LEARNING": "how it learns to like them",
    "NUMERICS": "how its steady rate is computed",
    "CLASSIC": "the textbook's functional responses",
    "INTERFERENCE": "predators that hinder each other",
    "BREEDING": "generations or continuous time, and the rates of birth and death",
    "COMPETITION": "the season of attacks, and the predator's young",
    "STARVATION": "predators that die of hunger",
    "REFUGES": "prey that are safe from attack",
    "REPRODUCTION": "the prey's breeding, and extinction",
    "HARVEST": "animals that are taken or added all the time",
    "TREATMENTS": "sprays and releases of predators, and the prey density to stay under",
    "CHANCE": "good and bad years, and RISK's histories",
    "RESPONSE": "results: the attack rate, and the last curve",
    "THRESHOLDS": "results: the hunger at which Holling's predator acts",
    "CYCLE": "results: its attack cycle",
    "FIELD": "results: its field of search",
    "ATTACKS": "results: a season of attacks",
    "PROGENY": "results: the young of both species",
    "ANALYSIS": "results: the long run, and risk",
    "FITTING": "results: the last fit",
}


def group_meaning(group: str) -> str:
    """A model's own group goes by the model's title."""
    return MODELS[group].title if group in MODELS else _MEANINGS.get(group, "")
