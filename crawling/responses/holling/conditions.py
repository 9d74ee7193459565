"""What stays fixed from one attack cycle to the next: the thresholds and the supply of prey.

The memorandum follows the hunger H. We follow the food in the gut, HK − H. Digestion is then plain
decay (eq. 2), and a nearly empty gut keeps its digits.
"""

import math

from crawling.responses.holling.predator import Predator


class Conditions:
    """A predator at one prey density (per m²), with one pursuit threshold HTP (grams)."""

    __slots__ = (
        "HTC",
        "HTE",
        "HTP",
        "exact",
        "gut_at_HTE",
        "gut_at_HTP",
        "guts_at_peaks",
        "log_least_G",
        "predator",
    )

    def __init__(self, predator: Predator, density: float, htp: float) -> None:
        self.predator = predator
        self.exact = predator.METHOD == "EXACT"
        self.HTP = htp
        self.HTC = predator.CAPT * htp  # eq. 5
        self.HTE = predator.EAT * predator.CAPT * htp  # eq. 6
        self.gut_at_HTP = predator.HK - htp  # the fullest gut with which it reacts to prey
        self.gut_at_HTE = predator.HK - self.HTE  # the fullest gut with which it starts a search
        self.guts_at_peaks: list[float] | None = None  # GETTS fills this in, if it needs it

        # G of eq. 9 when every pursuit succeeds, as a logarithm: G spans hundreds of powers of ten.
        # PVULN = -1 stands for no avoidance, and so for a factor of 1.
        factors = (density, predator.SR, predator.SS, abs(predator.PVULN))
        has_no_field = predator.IFLD <= 0 and predator.REACT == 0
        never_hungry_enough = min(self.gut_at_HTP, self.gut_at_HTE) <= 0
        if has_no_field or never_hungry_enough or min(factors) == 0:
            self.log_least_G = math.inf
        else:
            self.log_least_G = -sum(map(math.log, factors))

    @property
    def can_attack(self) -> bool:
        return self.log_least_G != math.inf

    def reactive_distance(self, gut: float) -> float:
        """RD in metres, with `gut` grams in the gut (eq. 22)."""
        predator = self.predator
        if predator.IFLD <= 0:
            return predator.REACT
        return predator.QA * math.sqrt(self.gut_at_HTP - gut) if gut < self.gut_at_HTP else 0.0

    def pursuit_time(self, distance: float) -> float:
        """TP in hours, for a prey seen `distance` metres away (eq. 26)."""
        predator = self.predator
        return (distance - predator.DS) / predator.VP if distance > predator.DS else 0.0
