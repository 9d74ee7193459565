"""Counts as points, on a graph of trajectories."""

from dataclasses import replace

import numpy as np

from crawling.counts.series import Counts
from crawling.dynamics.interface import Clock
from crawling.graphs.graph import Curve, Graph, Table
from crawling.tasks.clock_words import TIME_COLUMNS

COLUMNS = ("ANO", "P")  # of each species
FIRST_HUE = 6  # black, which no first trajectory has


def with_counts(graph: Graph, counts: Counts, clock: Clock) -> Graph:
    """The graph with the points of its last step, in a view that shows them all."""
    curves = list(graph.curves)
    for series in counts.series:
        times = series.times * counts.steps_in_unit(clock)
        columns: Table = {TIME_COLUMNS[clock]: times.tolist()}
        for name, values in zip(COLUMNS, series.counts.T, strict=True):
            columns[name] = [None if np.isnan(each) else each for each in values.tolist()]
        curves.append(
            Curve(
                step=len(graph.steps) - 1,
                x="ANO",
                y="P",
                columns=columns,
                label=series.name or counts.file_name,
                style="counts",
                hue=FIRST_HUE + sum(curve.style == "counts" for curve in curves),
                table="OBSERVED",
                fixed_label=True,
            )
        )
    has_pairs = any((~np.isnan(each.counts)).all(axis=1).any() for each in counts.series)
    view = "BOTH" if has_pairs or graph.curves or graph.region else "TIME"
    view = "TIME" if graph.view == "TIME" else view
    main_table = graph.main_table if graph.curves or graph.region else "OBSERVED"
    return replace(graph, curves=curves, view=view, cropped=[], main_table=main_table)
