"""The inputs of Holling's predator, and the quantities that follow from them alone.

Holling's symbols stay as field names. Inside FR the units are metres, grams and hours.
The defaults are the mantid *Hierodula crassa* eating houseflies: docs/models/holling.md gives
the origin of each.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from crawling.basics.declare import POSITIVE, SHARE, SWITCH, Range, choice, var

WHOLE_SWITCH = Range(SWITCH.low, SWITCH.high, whole=True)
IN_1973 = ("METHOD", "1973")


@dataclass(frozen=True, kw_only=True)
class Predator:
    """The predator and its prey, under the memorandum's names."""

    group: ClassVar[str] = "HUNGER"

    HK: float = var(1.001, "g", "capacity of the gut, and so the greatest hunger", POSITIVE)
    AD: float = var(0.05013, "/h", "rate of digestion", POSITIVE)
    HINIT: float = var(0.5, "g", "hunger at the start of the first cycle (at most HK is used)")
    HOPT: float = var(0.341, "g", "hunger needed to pursue prey of the best length")
    CAPT: float = var(1.0, "", "ratio of the capture threshold HTC to HTP")
    EAT: float = var(1.0, "", "ratio of the eating threshold HTE to HTC")
    L: float = var(0.007, "m", "length of the prey", POSITIVE)
    LOPT: float = var(0.007, "m", "prey length that needs the least hunger", POSITIVE)
    MYOP: float = var(100.0, "g/m", "how fast HTP rises as L departs from LOPT")

    IFLD: int = var(
        1,
        "",
        "above 0, the field grows with hunger; else it is REACT",
        WHOLE_SWITCH,
        group="SEARCH",
    )
    REACT: float = var(0.05, "m", "reactive distance when IFLD is 0 or less", group="SEARCH")
    KA: float = var(0.8064, "", "shape factor of the reactive field", POSITIVE, group="SEARCH")
    HONP: float = var(2.86, "m/g", "growth of the field with hunger", POSITIVE, group="SEARCH")
    EYE: float = var(0.007, "m", "distance between the predator's eyes", group="SEARCH")
    VR: float = var(2.0, "m/h", "speed of predator relative to prey", POSITIVE, group="SEARCH")
    SR: float = var(0.8, "", "recognition success", SHARE, group="SEARCH")
    PVULN: float = var(
        -1.0,
        "",
        "share of prey that fail to avoid the predator; -1 for no avoidance",
        Range(0, 1, also=(-1,)),
        group="SEARCH",
    )

    VP: float = var(2.106, "m/h", "speed of pursuit", POSITIVE, group="PURSUIT")
    DS: float = var(0.02, "m", "strike distance", group="PURSUIT")
    AM: float = var(8.17, "/h", "rate at which pursued prey move away", group="PURSUIT")
    SS: float = var(0.63, "", "strike success", SHARE, group="PURSUIT")

    W: float = var(0.0245, "g", "weight of one prey", POSITIVE, group="EATING")
    AKE: float = var(0.76, "h/g", "time taken to eat a gram", group="EATING")
    NWST: int = var(
        0, "", "above 0, leftovers are hoarded; else discarded", WHOLE_SWITCH, group="EATING"
    )

    LEARN: float = var(
        0.0,
        "",
        "above 0, the predator learns",
        SWITCH,
        group="LEARNING",
        question="Is there to be predator learning?",
        turns_on=True,
    )
    HNAIVE: float = var(0.95, "g", "HTP of a predator that never meets the prey", group="LEARNING")
    AHALF: float = var(
        5.0, "/day", "attack rate at which learning is half done", POSITIVE, group="LEARNING"
    )

    METHOD: str = choice(
        "EXACT solves the cycle; 1973 keeps the memorandum's tolerances",
        "EXACT",
        "1973",
        group="NUMERICS",
    )
    EPSIL: float = var(
        0.01,
        "",
        "relative change in A at which the cycles stop",
        Range(1e-15, 1),
        group="NUMERICS",
        when=IN_1973,
    )
    EPS: float = var(
        1e-6,
        "h",
        "search time that counts as 0, and the relative accuracy of TS",
        Range(1e-15, 0.1),
        group="NUMERICS",
        when=IN_1973,
    )

    @cached_property
    def QA(self) -> float:
        """In m/√g: the reactive distance is QA·√(H − HTP) (eq. 16, 18)."""
        return math.sqrt(self.KA / math.pi * self.HONP * (self.L + self.EYE))

    @cached_property
    def HTP(self) -> float:
        """The pursuit threshold of a predator that knows the prey, in grams (eq. 4)."""
        misfit = self.L / self.LOPT + math.log(self.LOPT / self.L) - 1
        return self.MYOP * self.LOPT * max(misfit, 0.0) + self.HOPT

    @property
    def learns(self) -> bool:
        """Whether experience of the prey moves the pursuit threshold."""
        return self.LEARN > 0 and self.HNAIVE > self.HTP

    def gut_after(self, gut: float, hours: float) -> float:
        """Grams left in the gut after a fast: eq. 2, written for HK − H."""
        return gut * math.exp(-self.AD * hours)
