"""The inputs of the population model. All the defaults are illustrative."""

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
from crawling.responses.interference import NO_INTERFERENCE, Interference, attack_rate, density_met
from crawling.responses.model import Model
from crawling.responses.response import Response
from crawling.responses.table import table_of

SOME_DENSITY = Range(SMALLEST, DENSITY_LIMIT)
HUMPED = ("GROWTH", "HOLLING")  # CHILD rises from XMIN to a peak at OPTNO
FALLING = ("GROWTH", "RICKER", "BEVERTON")  # CHILD falls from exp(RMAX), through 1 at KCAP


@dataclass(frozen=True)
class Competition:
    """The inputs of ADCOM, STARVE and CHCOM."""

    group: ClassVar[str] = "COMPETITION"

    TAG: float = var(30.0, "days", "time for attacks in one generation")
    DISC: float = var(1.0, "", "above 0, a prey is never attacked twice", SWITCH)
    AK: float = var(2.0, "", "dispersion of attacks among prey; INF is random", POSITIVE_OR_INF)
    STEP: float = var(0.01, "", "share of the prey attacked in one step of ADCOM", Range(1e-5, 1))
    SPR: float = var(0.0036, "", "survival of the predator's progeny")
    CAPA: float = var(1.0, "", "progeny that a wholly eaten host can support", Range(0, 1e9))
    SCRA: float = var(0.0, "", "competition among progeny, from 0 (contest) to 1 (scramble)", SHARE)
    HDIE: float = var(
        0.0, "g", "food in the gut below which predators starve", group="STARVATION", turns_on=True
    )
    DEBTMX: float = var(
        1.0, "g·day", "food debt at which all predators are dead", POSITIVE, group="STARVATION"
    )


@dataclass(frozen=True)
class Reproduction:
    """The inputs of PREP."""

    group: ClassVar[str] = "REPRODUCTION"

    REPRO: float = var(1.0, "", "above 0, CHILD depends on density; else it is PRATE", SWITCH)
    PRATE: float = var(2.0, "", "progeny per adult prey when REPRO is 0 or less")
    GROWTH: str = choice(
        "the curve of CHILD when REPRO > 0", "HOLLING", "RICKER", "BEVERTON", needs="REPRO"
    )
    CROWD: str = choice(
        "whether CHILD depends on the prey after or before attack", "AFTER", "BEFORE", needs="REPRO"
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
        5.0, "/m²", "carrying capacity of the prey", SOME_DENSITY, when=FALLING, needs="REPRO"
    )
    DIAP: float = var(0.0, "", "share of prey progeny that wait a year in diapause", SHARE)
    EXTNCT: float = var(1e-6, "/m²", "density below which a population is extinct", DENSITY)


@dataclass(frozen=True)
class System:
    """Everything that decides the next generation."""

    model: Model[Any]
    parameters: Any
    competition: Competition
    reproduction: Reproduction
    interference: Interference = NO_INTERFERENCE
    noise: Noise = field(default_factory=Noise)  # only RUN 5 and RISK heed it
    smoothed: bool = False  # a ragged response may be replaced by lines through its points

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
        noise=record_of(Noise, inputs),
    )
