"""A model that the program does not have, written against the interface alone.

    N′ = N·exp(R·(1 − N) − P),  P′ = C·N·P     (Neubert and Kot 1992)

The prey alone is steady at 1 for R < 2, and has a cycle of 2 until R = 2.526. The predator invades
for C > 1. The two are steady at N = 1/C and P = R·(1 − 1/C), where the Jacobian has the trace
2 − R/C and the determinant 1 + R·(1 − 2/C). So for small R, swings begin at C = 2.
"""

from dataclasses import dataclass, replace

import numpy as np

from crawling.analysis.longrun.ensemble import Case
from crawling.analysis.space import Space
from crawling.dynamics.interface import Dynamics

SPACE = Space(ANOBOX=(0, 2), PBOX=(0, 1), NGRID=30, NGEN=50)


@dataclass(frozen=True)
class PlainMap(Dynamics):
    R: float = 0.5
    C: float = 1.5
    extinct: float = 1e-9
    noise: float = 0.0  # in the predators' logarithm

    def rule(self, state):
        prey, predators = state
        return np.array([prey * np.exp(self.R * (1 - prey) - predators), self.C * prey * predators])

    @property
    def floor(self):
        return self.extinct

    def with_floor(self, floor):
        return replace(self, extinct=floor)

    def luck(self, time, histories):
        deviates = np.random.default_rng(time).standard_normal(histories)
        return np.exp(np.outer([0, self.noise], deviates))

    def may_vary(self, name):
        return name in ("R", "C")

    def with_values(self, values):
        return replace(self, **values)

    def take(self, members):
        own = {name: each[members] for name, each in vars(self).items() if np.ndim(each)}
        return replace(self, **own)


def case_at(values):
    return Case(dynamics=PlainMap(**values), space=SPACE, tano=0.6, p=0.1)
