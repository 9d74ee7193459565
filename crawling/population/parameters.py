"""The inputs of the population model. All the defaults are illustrative."""

from dataclasses import dataclass
from typing import Any, ClassVar

from crawling.basics.declare import (
    DENSITY,
    DENSITY_LIMIT,
    POSITIVE,
    POSITIVE_OR_INF,
    SHARE,
    SMALLEST,
    SWITCH,
    Range,
    var,
)
from crawling.responses.model import Model, Response
from crawling.responses.table import response_of, table_of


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
    HDIE: float = var(0.0, "g", "food in the gut below which predators starve", group="STARVATION")
    DEBTMX: float = var(
        1.0, "g·day", "food debt at which all predators are dead", POSITIVE, group="STARVATION"
    )


@dataclass(frozen=True)
class Reproduction:
    """The inputs of PREP."""

    group: ClassVar[str] = "REPRODUCTION"

    REPRO: float = var(1.0, "", "above 0, CHILD depends on density; else it is PRATE", SWITCH)
    PRATE: float = var(2.0, "", "progeny per adult prey when REPRO is 0 or less")
    XMIN: float = var(0.2, "/m²", "prey density at or below which none reproduce", DENSITY)
    OPTNO: float = var(
        2.0, "/m²", "prey density with the most progeny per adult", Range(SMALLEST, DENSITY_LIMIT)
    )
    MAXCH: float = var(2.0, "", "progeny per adult prey at OPTNO")
    DIAP: float = var(0.0, "", "share of prey progeny that wait a year in diapause", SHARE)
    EXTNCT: float = var(1e-6, "/m²", "density below which a population is extinct", DENSITY)


@dataclass(frozen=True)
class System:
    """Everything that decides the next generation."""

    model: Model[Any]
    parameters: Any
    competition: Competition
    reproduction: Reproduction
    smoothed: bool = False  # a ragged response may be replaced by lines through its points

    @property
    def response(self) -> Response:
        """The functional response, tabulated if it is costly."""
        return response_of(self.model, self.parameters, self.smoothed)

    @property
    def ragged(self) -> bool:
        """Whether smoothing changes the response, at the densities met so far."""
        model, parameters = self.model, self.parameters
        return model.ragged(parameters) or (model.costly and table_of(model, parameters).ragged)
