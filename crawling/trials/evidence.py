"""What the values in a column say about its role."""

from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.numerics import Array
from crawling.trials import released
from crawling.trials.cells import is_missing, value_of
from crawling.trials.headings import FATES, Claims, Role, Strength, claims_of
from crawling.trials.sheet import Row, Sheet
from crawling.trials.units import days_in
from crawling.trials.words import Sense, sense_of, senses_of, words_of

_MOST_CELLS = 20_000  # a larger table is judged by a sample of its rows
_FEWEST_ROWS = 100
# Real files have slips, so a relation among columns need only hold in this share of the rows.
MOSTLY = 0.8
_FEWEST_FOR_A_PATTERN = 4
_MOST_SERIAL_LEVELS = 6  # few designs go up by one predator at a time for longer
_LEAST_CORRELATION = 0.4
_MOST_UNREPEATED = 10  # densities, as in a table of means
_LEAST_GAIN = 1.2  # three predators or more eat at least this many times as much as one


@dataclass(frozen=True, kw_only=True, eq=False)
class Column:
    at: int
    heading: str
    claims: Claims
    senses: set[Sense]
    texts: frozenset[str]  # its different cells, without the gaps
    levels: frozenset[str]  # with them
    values: Array  # NaN where a cell is no number
    is_numeric: bool
    has_durations: bool  # such as 24h or 6:00:00

    @property
    def numbers(self) -> Array:
        return self.values[~np.isnan(self.values)]

    def strength(self, role: Role) -> Strength:
        return self.claims.get(role, Strength.NONE)


def columns_of(sheet: Sheet, rows: list[Row]) -> list[Column]:
    most = max(_MOST_CELLS // len(sheet.header), _FEWEST_ROWS)
    if len(rows) > most:  # even steps could fall in with a design that repeats
        chosen = np.random.default_rng(0).choice(len(rows), most, replace=False)
        rows = [rows[at] for at in np.sort(chosen)]
    return [
        _column(at, heading, [row.cells[at] for row in rows])
        for at, heading in enumerate(sheet.header)
    ]


def _column(at: int, heading: str, cells: list[str]) -> Column:
    parsed = {cell: value_of(cell) for cell in set(cells)}
    words = {cell for cell, value in parsed.items() if value is None and not is_missing(cell)}
    durations = {cell for cell in words if days_in(cell) is not None}
    values = np.array([parsed[cell] for cell in cells], dtype=float)
    numbers = int((~np.isnan(values)).sum())
    claims = dict(claims_of(heading))
    is_spread = Role.SE in claims or Role.SD in claims
    for role in released.USUAL:  # whatever else its brackets hold
        if released.is_usual(heading, role) and not is_spread:
            claims[role] = max(claims.get(role, Strength.NONE), Strength.LIKELY)
    return Column(
        at=at,
        heading=heading,
        claims=claims,
        senses=senses_of(heading),
        texts=frozenset(words | {cell for cell, value in parsed.items() if value is not None}),
        levels=frozenset(parsed),
        values=values,
        is_numeric=numbers > 0 and numbers >= sum(cell in words for cell in cells),
        has_durations=bool(durations) and 2 * len(durations) >= len(words),
    )


def as_amounts(column: Column) -> Column:
    """With the claims that a heading such as "mass eaten (g)" has, once amounts are expected."""
    if not column.senses & {*FATES, Sense.OFFERED, Sense.START, Sense.END}:
        return column
    units = (Sense.QUANTITY, Sense.AREA, Sense.SPACE_UNIT, Sense.PER, Sense.PER_AREA)
    words = [word for word in words_of(column.heading) if sense_of(word) not in units]
    claims = claims_of(" ".join(["prey", *words]))
    counts = {role: claims[role] for role in claims.keys() & {Role.PREY, Role.EATEN, Role.ALIVE}}
    if not counts or len(words) == len(words_of(column.heading)):
        return column
    return replace(column, claims=counts, senses=column.senses - {Sense.QUANTITY, Sense.AREA})


def is_whole(values: Array) -> bool:
    return not (values[~np.isnan(values)] % 1).any()


def varies(column: Column) -> bool:
    return np.unique(column.numbers).size > 1


def is_share(values: Array) -> bool:
    """Whether values lie from 0 to 1, and not only at the ends."""
    numbers = values[~np.isnan(values)]
    return not is_whole(numbers) and bool(((numbers >= 0) & (numbers <= 1)).all())


def numbers_the_rows(column: Column) -> bool:
    numbers = column.numbers
    return numbers.size >= _FEWEST_FOR_A_PATTERN and bool((np.diff(numbers) == 1).all())


def may_be_densities(prey: Column, outcome: Column) -> bool:
    """Whether numbers look like a design: not serial, widely spread, and felt in the counts."""
    both = (prey.values > 0) & ~np.isnan(outcome.values)
    levels = np.unique(prey.values[both])
    if levels.size < 2 or levels[-1] < 2 * levels[0] or np.median(np.diff(levels)) == 1:
        return False
    is_series = levels.size <= _MOST_UNREPEATED and levels[-1] >= 10 * levels[0]
    if 2 * levels.size > both.sum() and not is_series:  # names, as none of them comes again
        return False
    offered, counts = np.log(prey.values[both]), outcome.values[both]
    return bool(np.ptp(counts) and np.corrcoef(offered, counts)[0, 1] > _LEAST_CORRELATION)


def ratio_of(one: Array, other: Array) -> float | None:
    """The number by which one column is a multiple of another, but for rounding, if it is."""
    both = (one > 0) & (other > 0)
    if not both.any():
        return None
    ratio = one[both].sum() / other[both].sum()
    is_near = np.isclose(one, ratio * other, rtol=0.05)[~np.isnan(one + other)]
    return float(ratio) if is_near.mean() >= MOSTLY else None


def tag_of(prey: Column, outcome: Column) -> set[str]:
    """The words by which two headings name one prey, as "Aphids offered" and "Aphids eaten" do."""
    shared = set(words_of(prey.heading)) & set(words_of(outcome.heading))
    return {word for word in shared - {"of"} if sense_of(word) not in (Sense.PREY, Sense.COUNT)}


def mostly_within(part: Array, whole: Array) -> bool:
    both = ~np.isnan(part + whole)
    return bool(both.any() and ((part >= 0) & (part <= whole))[both].mean() >= MOSTLY)


def add_up(part: Column, rest: Column, whole: Column) -> bool:
    """Whether two columns sum to a third, as the eaten and the survivors do to the offered."""
    gap = whole.values - part.values - rest.values
    telling = ~np.isnan(gap) & (part.values != 0) & (rest.values != 0)
    if telling.sum() < 2:
        return False
    return bool((np.abs(gap[telling]) <= 1e-6 * whole.values[telling]).mean() >= MOSTLY)


def alike(one: Array, other: Array) -> bool:
    """Whether two columns agree wherever both are filled, but for rounding."""
    both = ~np.isnan(one + other)
    return bool(both.any()) and np.allclose(one[both], other[both], rtol=5e-3, atol=0)


def may_be_names(predators: Array, offered: Array, eaten: Array) -> bool:
    """Whether the numbers of predators look like serial numbers, and not like a design."""
    levels = np.unique(predators)
    if levels.size < 3 or not is_whole(levels):
        return False
    if levels.size == predators.size:
        return levels.size >= _FEWEST_FOR_A_PATTERN
    if np.median(np.diff(levels)) > 1:  # designs double the predators, or go up in steps
        return False
    one_density_each = np.unique([predators, offered], axis=1).shape[1] == levels.size
    if levels.size > _MOST_SERIAL_LEVELS or (one_density_each and np.ptp(offered) > 0):
        return True
    fewest, most = (predators == level for level in (levels[0], levels[-1]))
    shares = [eaten[rows].sum() / offered[rows].sum() for rows in (fewest, most)]
    return bool(shares[1] < _LEAST_GAIN * shares[0] and shares[0] < 1 / _LEAST_GAIN)
