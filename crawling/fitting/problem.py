"""A candidate laid over some groups of trials: the coefficients that the search has to find.

Each free quantity has a coefficient for each group, or one in all if it is shared.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crawling.basics.declare import LARGEST
from crawling.basics.numerics import Array, Indices, Mask
from crawling.fitting.candidate import GROWTH, Candidate, Free, Role
from crawling.fitting.coordinates import LEAST_POSITIVE, Coordinates
from crawling.fitting.designs import Designs
from crawling.trials.dataset import Trials

UNIT_SHARE = (
    0.01  # of its typical size: above this, a variable that may be 0 moves like a logarithm
)
UNKNOWN_UNIT = 1e-4  # the same for a formula's coefficient, of which not even the sign is known
PARTS_OF_AN_AMOUNT = 1000.0  # depletion is followed as far as it would be for so many prey


@dataclass(frozen=True, kw_only=True)
class Problem:
    candidate: Candidate
    places: Mapping[str, Indices]  # for each label, the place in z of each group's coefficient
    free: tuple[Free, ...]  # what each coefficient is
    coordinates: Coordinates
    most_offered: float

    @property
    def bounds(self) -> Array:
        return self.coordinates.bounds

    def with_role(self, *roles: Role) -> Mask:
        return np.array([free.role in roles for free in self.free])

    def of_group(self, z: Array, group: int) -> dict[str, float]:
        """The values of one group, by label."""
        values = self.coordinates.values_of(z)
        return {label: float(values[places[group]]) for label, places in self.places.items()}

    def at_designs(self, z: Array, designs: Designs) -> dict[str, Array]:
        """The value of each free quantity, as [row of z, design]; one column if all are alike."""
        values = self.coordinates.values_of(z)
        found = {
            label: values[:, places[designs.group] if np.ptp(places) else places[:1]]
            for label, places in self.places.items()
        }
        for slope, offsets in zip(self.candidate.slopes, designs.offsets, strict=True):
            place = self.places[slope.target][0]
            found[slope.target] = np.clip(
                found[slope.target] * np.exp(found[slope.label] * offsets),
                self.coordinates.lowest[place],
                self.coordinates.highest[place],
            )
        return found

    def record(self, values: Mapping[str, Any]) -> Any:
        """The model's parameter record with these values, which may be arrays of them."""
        parameters = self.candidate.parameters
        changes: dict[str, Any] = {}
        for free in self.candidate.feeding:
            name, value = free.variable.name, values[free.label]
            if free.position is not None:
                old = changes.get(name, getattr(parameters, name))
                value = (*old[: free.position], value, *old[free.position + 1 :])
            changes[name] = value
        return replace(parameters, **changes)

    @property
    def interchangeable(self) -> tuple[str, ...]:
        """Two free variables whose exchange leaves every prediction as it was, or none."""
        candidate = self.candidate
        pair = candidate.model.fitting.swappable if candidate.model.fitting else ()
        sloped = {slope.target for slope in candidate.slopes}
        both_free = set(pair) <= set(self.places) - sloped - set(dict(candidate.bounds))
        return pair if both_free and len(candidate.shared.intersection(pair)) != 1 else ()

    def in_order(self, z: Array) -> Array:
        """Of two such variables, call the larger the first."""
        if not self.interchangeable:
            return z
        first, second = (self.places[label] for label in self.interchangeable)
        values = self.coordinates.values_of(z)
        pair = values[:, first], values[:, second]
        values[:, first], values[:, second] = np.maximum(*pair), np.minimum(*pair)
        ordered, both = z.copy(), np.concatenate([first, second])
        ordered[:, both] = self.coordinates.z_of(values)[:, both]
        return ordered

    def rescaled(self, z: Array) -> "Problem":
        """The same problem, with a formula's coefficients measured in their own sizes at z."""
        sizes = np.abs(self.coordinates.values_of(z))
        unknown = np.array([has_any_sign(free) for free in self.free]) & (sizes > 0)
        unit = np.where(unknown, sizes, self.coordinates.unit)
        return replace(self, coordinates=replace(self.coordinates, unit=unit))


def has_any_sign(free: Free) -> bool:
    """Whether it is a variable, such as a formula's, that may take any value at all."""
    return free.role is Role.FEEDING and free.variable.range.low <= -LARGEST


def problem_of(candidate: Candidate, trials: Trials, guesses: Mapping[str, Array]) -> Problem:
    """`guesses` has some first values for each label, which show how large it may be."""
    groups = int(trials.group.max()) + 1
    coefficients: list[Free] = []
    places = {}
    for free in candidate.free:
        count = 1 if free.label in candidate.shared else groups
        places[free.label] = len(coefficients) + np.arange(groups) % count
        coefficients += [free for _ in range(count)]

    sizes = {label: float(np.abs(values).max()) for label, values in guesses.items()}
    for slope in candidate.slopes:  # a slope that changes its variable e-fold among the trials
        sizes[slope.label] = 1 / (float(slope.offsets(trials).std()) or 1.0)
    typical = {label: size if 0 < size < np.inf else 1.0 for label, size in sizes.items()}
    positive = candidate.model.fitting.positive if candidate.model.fitting else ()
    logarithmic = np.array([f.label in positive or f.variable.range.low > 0 for f in coefficients])
    ranges = [dict(candidate.bounds).get(free.label, free.variable.range) for free in coefficients]
    lowest = np.array([each.low for each in ranges], dtype=float)
    coordinates = Coordinates(
        logarithmic=logarithmic,
        unit=np.array([_unit(free, typical[free.label]) for free in coefficients]),
        typical=np.array([typical[free.label] for free in coefficients]),
        lowest=np.where(logarithmic, np.maximum(lowest, LEAST_POSITIVE), lowest),
        highest=np.array([each.high for each in ranges], dtype=float),
    )
    return Problem(
        candidate=candidate,
        places=places,
        free=tuple(coefficients),
        coordinates=coordinates,
        most_offered=PARTS_OF_AN_AMOUNT
        if candidate.family.has_scale
        else float(trials.offered.max()),
    )


def _unit(free: Free, typical: float) -> float:
    if has_any_sign(free):
        return UNKNOWN_UNIT * typical
    if free.role in (Role.SLOPE, Role.DISPERSION) or free.label == "MI":
        return typical  # the likelihood is nearer a parabola in these than in their logarithms
    if free.variable == GROWTH:
        return typical
    return 1.0 if free.variable.range.low < 0 else UNIT_SHARE * typical
