"""The chance that both species persist, when the years vary and the inputs are not known exactly.

draws.py gives each history its inputs, histories.py runs them, importance.py asks what the
outcome turns on, and summary.py gathers the findings.
"""

from dataclasses import dataclass
from typing import ClassVar

from crawling.basics.declare import Range, results, var

RESULTS = results(
    "ANALYSIS",
    "the model, the years, the uncertain inputs and NGEN, through RISK",
    ("PERSIST", "", "share of the histories that keep both species"),
)


@dataclass(frozen=True, kw_only=True)
class Sampling:
    group: ClassVar[str] = "CHANCE"

    NRUNS: int = var(2000, "", "histories that RISK follows", Range(1, 100_000, whole=True))
