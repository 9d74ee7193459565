"""The chance of success, when the years vary and the inputs are not known exactly.

Success is that both species persist or, given a threshold, that the prey stay under it. draws.py
gives each history its inputs, histories.py runs them, importance.py asks what the outcome turns on,
and summary.py gathers the findings. chances.py finds the values of one input that are enough.
"""

from dataclasses import dataclass
from typing import ClassVar

from crawling.basics.declare import Range, results, var

RESULTS = (
    *results(
        "ANALYSIS",
        "the model, the years, the uncertain inputs and the length of a run, through RISK",
        ("PERSIST", "", "share of the histories that keep both species"),
        ("BELOW", "", "share of the histories in which the prey never pass ANOLIM"),
        ("ENOUGH", "", "lowest value of RISK's input at which the chance is at least SURE"),
    ),
    *results(
        "ANALYSIS",
        "the model, the start and any treatments, through RUN 5",
        ("PEAK", "/m²", "highest prey density in the last trajectory"),
    ),
)


@dataclass(frozen=True, kw_only=True)
class Sampling:
    group: ClassVar[str] = "CHANCE"

    NRUNS: int = var(2000, "", "histories that RISK follows", Range(1, 100_000, whole=True))
    SURE: float = var(0.9, "", "chance that RISK counts as enough", Range(0.001, 1))
