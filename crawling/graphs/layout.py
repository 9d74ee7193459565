"""What the figure and the text plot have in common: points, limits, colours and notes."""

import numpy as np

from crawling.basics.numerics import Array, Mask
from crawling.basics.text import rounded
from crawling.graphs.graph import Box, Change, Curve, Graph, Mark
from crawling.population.generation import Fate

# Okabe and Ito's colours, which people with any common colour blindness can tell apart
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MOST_LABELS = 16  # in a legend
DRAWABLE = 1e250  # no axis reaches further
FATES = {  # in the order of a legend
    Fate.BOTH: "both persist",
    Fate.PREY: "prey alone persists",
    Fate.NONE: "both die out",
    Fate.UNBOUNDED: "growth without bound",
}


def column(curve: Curve, name: str) -> Array:
    """NaN where there is no value, or none that can be drawn."""
    values = np.array(curve.columns[name], dtype=float)
    return np.where(np.abs(values) < DRAWABLE, values, np.nan)


def hue_of(curve: Curve, number: int) -> int:
    return number if curve.hue is None else curve.hue


def changes_of(graph: Graph) -> list[Change]:
    return [change for step in graph.steps for change in step.changes]


def change_note(change: Change) -> str:
    notes = [f"{name} = {rounded(value)}" for name, value in change.inputs.items()]
    return ", ".join(notes[:3]) + ", ..." * (len(notes) > 3)


def strokes(graph: Graph, curve: Curve) -> tuple[Array, list[Array]]:
    """The points to join, as rows of x and y, and the jumps where a SET moved a trajectory."""
    points = np.column_stack([column(curve, curve.x), column(curve, curve.y)])
    jumps = []
    for change in reversed(graph.steps[curve.step].changes if curve.style == "path" else []):
        moved = np.array([change.x, change.y], dtype=float)
        if 0 <= change.at < len(points) and (moved != points[change.at]).any():
            jumps.append(np.array([points[change.at], moved]))
            points = np.insert(points, change.at + 1, np.array([np.nan * moved, moved]), axis=0)
    return points, jumps


def limits(graph: Graph, panel: int) -> Box:
    """Axes that hold every curve, and the phase-space box."""
    xs = [column(curve, curve.x) for curve in graph.curves]
    ys = [
        column(curve, name)
        for curve in graph.curves
        if curve.panel == panel
        for name in (curve.y, *curve.band)
    ]
    places: list[Change | Mark] = [*changes_of(graph), *graph.marks]
    xs.append(np.array([place.x for place in places], dtype=float))
    ys.append(np.array([place.y for place in places], dtype=float))
    boxes = [box for box in (graph.box, graph.region and graph.region.box) if box]
    across = _span(xs, [box[:2] for box in boxes], from_zero=False)
    up = _span(ys, [box[2:] for box in boxes], from_zero=not boxes)
    return [
        *(graph.box[:2] if "x" in graph.cropped else across),
        *(graph.box[2:] if "y" in graph.cropped else up),
    ]


def inside(points: Array, box: Box) -> Mask:
    return np.asarray(((points >= box[::2]) & (points <= box[1::2])).all(axis=-1))


def shows(box: Box, place: Change | Mark) -> bool:
    return bool(inside(np.array([place.x, box[2] if place.y is None else place.y]), box))


def cut_to(box: Box, points: Array) -> Array:
    """A line with its parts outside the box left out, by Liang and Barsky's method."""
    if (inside(points, box) | np.isnan(points).any(axis=1)).all():
        return points
    starts, strides = points[:-1], np.diff(points, axis=0)
    with np.errstate(all="ignore"):  # a level stride never meets two of the sides
        meets = np.array([(np.array(box[side::2]) - starts) / strides for side in (0, 1)])
        enter = np.fmax(np.fmax.reduce(meets.min(axis=0), axis=1), 0)
        leave = np.fmin(np.fmin.reduce(meets.max(axis=0), axis=1), 1)
        shares = np.where(enter <= leave, [enter, leave, np.nan * enter], np.nan)
        cut = (starts + shares[..., None] * strides).transpose(1, 0, 2).reshape(-1, 2)
    return np.clip(cut, box[::2], box[1::2])


def _span(series: list[Array], boxes: list[Box], from_zero: bool) -> tuple[float, float]:
    values = np.concatenate([np.zeros(int(from_zero)), *series, *boxes])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)
    if high - low <= max(1e-12 * abs(high), 1e-250):
        return (low - abs(low) / 2, high + abs(high) / 2) if abs(high) > 1e-250 else (0.0, 1.0)
    passes_box = boxes and high > max(box[1] for box in boxes)
    return low, high + 0.05 * (high - low) * bool(from_zero or passes_box)
