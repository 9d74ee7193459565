"""What the cells of a region stand for, and which of them lies at a place."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.text import percent
from crawling.dynamics.interface import Fate
from crawling.graphs.graph import Category, Region

FATES = {  # in the order of a legend
    Fate.BOTH: Category(label="both persist", colour="#D3E7F3"),
    Fate.PREY: Category(label="prey alone persists", colour="#FBF0C4"),
    Fate.PREDATORS: Category(label="stocked predators alone", colour="#F6D5C3"),
    Fate.NONE: Category(label="both die out", colour="#FFFFFF"),
    Fate.UNBOUNDED: Category(label="growth without bound", colour="#DCC6D6"),
}
OUTSIDE = -1
SLIVER = 0.005  # of the cells


def categories_of(region: Region) -> dict[int, Category]:
    """Every category under the value that its cells have, in the order of a legend."""
    if region.categories:
        return dict(enumerate(region.categories))
    return {int(fate): category for fate, category in FATES.items()}


def legend_labels(region: Region) -> dict[int, str]:
    """The categories that occur, each with its share of the cells."""
    categories = categories_of(region)
    shares = np.bincount(region.fates.ravel(), minlength=len(categories)) / region.fates.size
    labels = {
        value: f"{category.label}: {percent(shares[value])}"
        for value, category in categories.items()
        if shares[value]
    }
    if region.label:
        labels[next(iter(labels))] += f" ({region.label})"
    return labels


def is_a_sliver(region: Region, value: int) -> bool:
    """Whether a fate has too few cells to see. Any in which both species persist are news."""
    is_minor = not region.categories and value != Fate.BOTH
    return is_minor and bool(np.mean(region.fates == value) < SLIVER)


def cell_centres(region: Region) -> tuple[Array, Array]:
    """The x of each column, and the y of each row."""
    left, right, bottom, top = region.box
    rows, columns = region.fates.shape
    return (
        left + (np.arange(columns) + 0.5) * (right - left) / columns,
        bottom + (np.arange(rows) + 0.5) * (top - bottom) / rows,
    )


def cells_at(region: Region, xs: Array, ys: Array) -> np.ndarray:
    """The value of the cell at each [y, x], or OUTSIDE."""
    left, right, bottom, top = region.box
    rows, columns = region.fates.shape
    column = np.searchsorted(np.linspace(left, right, columns + 1), xs)
    row = np.searchsorted(np.linspace(bottom, top, rows + 1), ys)
    bordered = np.pad(region.fates.astype(np.int16), 1, constant_values=OUTSIDE)
    return bordered[np.ix_(row, column)]
