"""Fitting a scene's text into a figure: the size of the type, line breaks and legend columns."""

import math
from dataclasses import dataclass

from crawling.graphs.lettering import width_of, wrapped
from crawling.graphs.page import Style
from crawling.graphs.scene import Scene

POINTS_PER_INCH = 72
TITLE_SCALE, LEGEND_SCALE = 1.15, 0.9  # beside the size of the other type
MOST_COLUMNS = 5  # of a legend
MOST_TITLE_LINES, MOST_LABEL_LINES = 4, 3

# Lengths in units of the size of the type
LINE = 1.25
KEY_WIDTH, KEY_GAP, COLUMN_GAP, ROW_GAP = 1.8, 0.6, 1.4, 0.35
BESIDE_AXES, BELOW_AXES = 7.0, 4.0  # what the numbers and the label of an axis take
BETWEEN_PANELS = 1.0
AMPLE_WIDTH, AMPLE_HEIGHT, AMPLE_PANEL = (
    15.0,
    11.0,
    5.5,
)  # of the plots; with less, the type shrinks
LEAST_WIDTH, LEAST_PANEL = 5.0, 1.5  # with less, there is no room to draw at all


@dataclass(frozen=True, kw_only=True)
class Arrangement:
    type_size: float
    title: str
    legend_labels: list[str]
    legend_columns: int
    plot_width: float  # in units of the size of the type
    plots_height: float  # the same, for all the panels of a column together
    is_ample: bool
    has_room: bool


def arranged(scene: Scene, style: Style, size: tuple[float, float]) -> Arrangement:
    """With the largest type that leaves the plots ample room. `size` is in inches."""
    type_size = style.type_size
    while True:
        arrangement = _with_type_size(scene, type_size, size)
        if arrangement.is_ample or type_size <= style.smallest_type:
            return arrangement
        type_size -= 1 if type_size > 10 else 0.5


def _with_type_size(scene: Scene, type_size: float, size: tuple[float, float]) -> Arrangement:
    width, height = (inches * POINTS_PER_INCH / type_size for inches in size)
    title = wrapped(scene.title, (width - BESIDE_AXES) / TITLE_SCALE, MOST_TITLE_LINES)
    legend_width = (width - 2) / LEGEND_SCALE
    label_width = legend_width - KEY_WIDTH - KEY_GAP
    labels = [wrapped(label, label_width, MOST_LABEL_LINES) for label in scene.legend]
    columns = _legend_columns(labels, legend_width)

    panels = max(len(column) for column in scene.columns)
    plot_width = width / len(scene.columns) - BESIDE_AXES
    plots_height = height - BELOW_AXES - BETWEEN_PANELS * panels
    plots_height -= TITLE_SCALE * LINE * len(title.splitlines())
    plots_height -= LEGEND_SCALE * max(map(_height, columns), default=0)
    return Arrangement(
        type_size=type_size,
        title=title,
        legend_labels=labels,
        legend_columns=len(columns),
        plot_width=plot_width,
        plots_height=plots_height,
        is_ample=plot_width >= AMPLE_WIDTH
        and plots_height >= max(AMPLE_HEIGHT, AMPLE_PANEL * panels),
        has_room=plot_width >= LEAST_WIDTH and plots_height >= LEAST_PANEL * panels,
    )


def _legend_columns(labels: list[str], width: float) -> list[list[str]]:
    """The labels in as few rows as will fit, shared out among columns as matplotlib does."""
    if not labels:
        return []
    for rows in range(math.ceil(len(labels) / MOST_COLUMNS), len(labels)):
        count = math.ceil(len(labels) / rows)
        each, spare = divmod(len(labels), count)
        starts = [at * each + min(at, spare) for at in range(count + 1)]
        columns = [labels[starts[at] : starts[at + 1]] for at in range(count)]
        widths = [KEY_WIDTH + KEY_GAP + max(map(width_of, column)) for column in columns]
        if sum(widths) + COLUMN_GAP * (count - 1) <= width:
            return columns
    return [labels]


def _height(labels: list[str]) -> float:
    return 1 + sum(LINE * (label.count("\n") + 1) + ROW_GAP / 2 for label in labels)
