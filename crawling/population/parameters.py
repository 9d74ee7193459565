"""The inputs of the population model. All the defaults are illustrative."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from crawling.basics.declare import (
    DENSITY,
    DENSITY_LIMIT,
    POSITIVE,
    POSITIVE_OR_INF,
    SHARE,
    SMALLEST,
    SWITCH,
    Range,
    choice,
    record_of,
    var,
)
from crawling.basics.numerics import Array
from crawling.population.noise import Noise
from crawling.population.treatments import Treatments
from crawling.responses.interference import NO_INTERFERENCE, Interference, attack_rate, density_met
from crawling.responses.model import Model
from crawling.responses.response import Response
from crawling.responses.table import table_of

SOME_DENSITY = Range(SMALLEST, DENSITY_LIMIT)
HUMPED = ("GROWTH", "HOLLING")  # CHILD rises from XMIN to a peak at OPTNO
FALLING = ("GROWTH", "RICKER", "BEVERTON")  # CHILD falls from exp(RMAX), through 1 at KCAP
SEASONAL, CONTINUOUS = ("BREED", "SEASONAL"), ("BREED", "CONTINUOUS")
MOST_PER_DAY = 1e9  # of a rate per head


@dataclass(frozen=True, kw_only=True)
class Breeding:
    """Whether generations are separate, and the rates per day where they overlap."""

    group: ClassVar[str] = "BREEDING"

    BREED: str = choice(
        "whether the species breed once in a generation, or all the time", "SEASONAL", "CONTINUOUS"
    )
    RGROW: float = var(
        0.05,
        "/day",
        "growth rate of the prey when they are not crowded",
        Range(0, MOST_PER_DAY),
        when=CONTINUOUS,
        label="prey's growth rate",
    )
    THETA: float = var(
        1.0,
        "",
        "shape of the prey's crowding: 1 is logistic, and more delays it until near KCAP",
        Range(0.01, 100),
        when=CONTINUOUS,
        label="shape of crowding",
    )
    ALLEE: float = var(
        0.0, "/m²", "prey density below which they decline", DENSITY, when=CONTINUOUS
    )
    PDIE: float = var(
        0.03, "/day", "death rate of the predator", Range(0, MOST_PER_DAY), when=CONTINUOUS
    )


@dataclass(frozen=True)
class Competition:
    """The inputs of the season: those of ADCOM, STARVE and CHCOM, and who is safe or lives on."""

    group: ClassVar[str] = "COMPETITION"

    TAG: float = var(30.0, "days", "time for attacks in one generation", when=SEASONAL)
    DISC: float = var(1.0, "", "above 0, a prey is never attacked twice", SWITCH, when=SEASONAL)
    AK: float = var(
        2.0, "", "dispersion of attacks among prey; INF is random", POSITIVE_OR_INF, when=SEASONAL
    )
    STEP: float = var(
        0.01,
        "",
        "share of the prey attacked in one step of ADCOM; 0 is exact",
        Range(1e-5, 1, also=(0,)),
        when=SEASONAL,
    )
    SPR: float = var(0.0036, "", "survival of the predator's progeny: its young for each prey")
    CAPA: float = var(
        1.0, "", "progeny that a wholly eaten host can support", Range(0, 1e9), when=SEASONAL
    )
    SCRA: float = var(
        0.0, "", "competition among progeny, from 0 (contest) to 1 (scramble)", SHARE, when=SEASONAL
    )
    HDIE: float = var(
        0.0,
        "g",
        "food in the gut below which predators starve",
        group="STARVATION",
        turns_on=True,
        when=SEASONAL,
    )
    DEBTMX: float = var(
        1.0,
        "g·day",
        "food debt at which all predators are dead",
        POSITIVE,
        group="STARVATION",
        when=SEASONAL,
    )
    REFUGE: float = var(
        0.0, "", "share of the prey that are safe in a refuge", SHARE, group="REFUGES"
    )
    REFNO: float = var(
        0.0, "/m²", "density of prey that are safe in a refuge", DENSITY, group="REFUGES"
    )
    PSURV: float = var(
        0.0,
        "",
        "share of adult predators that live on to the next generation",
        SHARE,
        group=Breeding.group,
        when=SEASONAL,
        label="survival of adult predators",
    )


def _harvest(species: str) -> Any:
    meaning = f"harvest of {species}: a share in each generation, or a rate per day"
    return var(
        0.0, "", meaning, Range(0, MOST_PER_DAY), group="HARVEST", label=f"harvest of {species}"
    )


def _stocking(species: str) -> Any:
    meaning = f"stocking or immigration of {species}, in each generation or per day"
    label = f"{species} added each generation or day"
    return var(0.0, "/m²", meaning, DENSITY, group="HARVEST", label=label)


@dataclass(frozen=True)
class Reproduction:
    """The inputs of PREP, and what is taken from or added to the populations after it."""

    group: ClassVar[str] = "REPRODUCTION"

    REPRO: float = var(
        1.0, "", "above 0, CHILD depends on density; else it is PRATE", SWITCH, when=SEASONAL
    )
    PRATE: float = var(2.0, "", "progeny per adult prey when REPRO is 0 or less", when=SEASONAL)
    GROWTH: str = choice(
        "the curve of CHILD when REPRO > 0",
        "HOLLING",
        "RICKER",
        "BEVERTON",
        needs="REPRO",
        when=SEASONAL,
    )
    CROWD: str = choice(
        "whether CHILD depends on the prey after or before attack",
        "AFTER",
        "BEFORE",
        needs="REPRO",
        when=SEASONAL,
    )
    XMIN: float = var(
        0.2, "/m²", "prey density at or below which none reproduce", DENSITY, when=HUMPED
    )
    OPTNO: float = var(
        2.0, "/m²", "prey density with the most progeny per adult", SOME_DENSITY, when=HUMPED
    )
    MAXCH: float = var(2.0, "", "progeny per adult prey at OPTNO", when=HUMPED)
    XUNIT: float = var(
        1.0,
        "/m²",
        "unit of density in CHILD's curve: the larger, the broader its peak",
        SOME_DENSITY,
        when=HUMPED,
        needs="REPRO",
    )
    RMAX: float = var(
        0.7,
        "",
        "ln(progeny per adult prey) when they are rare",
        Range(0, 50),
        when=FALLING,
        needs="REPRO",
        label="prey's growth rate",
    )
    KCAP: float = var(
        5.0,
        "/m²",
        "carrying capacity of the prey",
        Range(SMALLEST, DENSITY_LIMIT, also=(math.inf,)),
        when=FALLING,
        needs="REPRO",
        or_when=CONTINUOUS,
    )
    DIAP: float = var(
        0.0, "", "share of prey progeny that wait a year in diapause", SHARE, when=SEASONAL
    )
    EXTNCT: float = var(1e-6, "/m²", "density below which a population is extinct", DENSITY)
    NSURV: float = var(
        0.0,
        "",
        "share of adult prey that live on to the next generation",
        SHARE,
        group=Breeding.group,
        when=SEASONAL,
        label="survival of adult prey",
    )
    NCULL: float = _harvest("prey")
    PCULL: float = _harvest("predators")
    NADD: float = _stocking("prey")
    PADD: float = _stocking("predators")


@dataclass(frozen=True)
class System:
    """Everything that decides how the populations change."""

    model: Model[Any]
    parameters: Any
    competition: Competition
    reproduction: Reproduction
    interference: Interference = NO_INTERFERENCE
    breeding: Breeding = field(default_factory=Breeding)
    noise: Noise = field(default_factory=Noise)  # only RUN 5 and RISK heed it
    treatments: Treatments = field(default_factory=Treatments)  # likewise
    smoothed: bool = False  # a ragged response may be replaced by lines through its points

    @property
    def is_continuous(self) -> bool:
        """Whether time runs in days, and not in generations."""
        return self.breeding.BREED == "CONTINUOUS"

    @property
    def response(self) -> Response:
        """The functional response, tabulated if it is costly."""
        return Response(
            model=self.model,
            parameters=self.parameters,
            interference=self.interference,
            smoothed=self.smoothed,
        )

    def density_met(self, prey: float, predators: float) -> float:
        """The prey density, per m², at which interference has the model's own response read."""
        limit = self.model.limit(self.parameters)
        return density_met(self.interference, np.array([prey]), predators, limit).item()

    def exact_rate(self, prey: Array, predators: Array | float) -> Array:
        """A, in prey per predator per day, from the model itself and with interference."""
        return attack_rate(self.model, self.parameters, self.interference, prey, predators)

    @property
    def ragged(self) -> bool:
        """Whether smoothing changes the response, at the densities met so far."""
        model, parameters = self.model, self.parameters
        return model.ragged(parameters) or (model.costly and table_of(model, parameters).ragged)


def system_of(model: Model[Any], inputs: Mapping[str, Any]) -> System:
    """The system that these values of the common block describe."""
    return System(
        model=model,
        parameters=model.record(inputs),
        competition=record_of(Competition, inputs),
        reproduction=record_of(Reproduction, inputs),
        interference=record_of(Interference, inputs),
        breeding=record_of(Breeding, inputs),
        noise=record_of(Noise, inputs),
        treatments=record_of(Treatments, inputs),
    )
