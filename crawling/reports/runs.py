"""What is said after a run: how high the curve gets, or what becomes of the populations."""

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array
from crawling.basics.text import rounded
from crawling.common.listing import name_in
from crawling.common.variables import variable_named
from crawling.graphs.graph import Graph
from crawling.graphs.layout import column, inside, limits, strokes
from crawling.options import OPTIONS
from crawling.shell.session import Simulation


def summary(run: Simulation, graph: Graph) -> list[str]:
    if run.option == 5:
        points = strokes(graph, run.curve)[0]
        hidden = (~inside(points, limits(graph, 0)) & np.isfinite(points).all(axis=1)).any()
        note = "Part of the trajectory is outside ANOBOX and PBOX, and is not drawn."
        return [_fate(run), note if hidden else ""]
    if run.step.command.endswith("REFINE"):
        low, high = (rounded(run.own.inputs[name]) for name in OPTIONS[run.option].bounds)
        return [
            f"The last curve is refined from {low} to {high}, and now has "
            f"{len(run.curve.columns[run.curve.x])} points. A new graph would zoom in."
        ]
    system = run.own.setup().system
    report = system.model.report(system.parameters, run.point.live.TANO) if run.option == 1 else ""
    return [_ceiling(run), report]


def _ceiling(run: Simulation) -> str:
    curve = run.curve
    x, y = column(curve, curve.x), column(curve, curve.y)
    if np.isnan(y).all():
        return f"{curve.y} has no finite value anywhere on this curve."
    top, unit = int(np.nanargmax(y)), variable_named(name_in(curve.y)).unit
    height = f"{rounded(y[top])} {unit}".strip()
    if y.size > 1 and (y == y[0]).all():
        return f"{curve.y} is {height} throughout."
    text = f"{curve.y} reaches {height} at {curve.x} = {rounded(x[top])}"
    if y[-1] < y[top] - 1e-3 * abs(y[top]):
        return f"{text}, and falls to {rounded(y[-1])} at {rounded(x[-1])}."
    if y.size < 5 or not y[top] > 0:
        return text + "."
    rise = 1 - y[np.searchsorted(x, x[0] + 0.9 * (x[-1] - x[0]), "right") - 1] / y[top]
    return text + (", and is still rising." if rise > 0.005 else ", and has levelled off.")


def _fate(run: Simulation) -> str:
    prey, predators, resting = (column(run.curve, name) for name in ("ANO", "P", "DICHL"))
    last = run.point.number
    if run.point.unbounded:
        limit = run.own.setup().system.response.limit
        if limit < prey[-1] <= DENSITY_LIMIT:
            return (
                f"The prey passes {rounded(limit)} /m² in generation {last}. That is the most that "
                f"{run.own.model.name} takes, so it counts as unbounded and the run ends."
            )
        who = "predator" if predators[-1] > DENSITY_LIMIT else "prey"
        return (
            f"The {who} population grows without bound: it passes {DENSITY_LIMIT:g} /m² in "
            f"generation {last}, and the run ends."
        )
    if prey[-1] + resting[-1] == 0:
        follow = _end_of(predators, "predator") if not predators[-1] else "The predator is doomed."
        return f"{_end_of(prey + resting, 'prey')} {follow}"
    if predators[-1] == 0:
        return f"{_end_of(predators, 'predator')} The prey persists, {_trend(prey)}."
    late, earlier = _last_quarters(predators)
    fading = (
        late.size >= 10 and late.max() < 0.8 * earlier.max() and late.min() < 0.8 * earlier.min()
    )
    return (
        f"Both species persist to generation {last}, at ANO = {rounded(prey[-1])} and "
        f"P = {rounded(predators[-1])}, "
        + ("but the predator is still declining." if fading else f"{_trend(prey)}.")
    )


def _end_of(densities: Array, species: str) -> str:
    alive = np.flatnonzero(densities)
    if not alive.size:
        return f"There is no {species} from the start."
    return f"The {species} dies out in generation {alive[-1] + 1}."


def _last_quarters(densities: Array) -> tuple[Array, Array]:
    """The last quarter of the run, and the quarter before it."""
    span = max(densities.size // 4, 2)
    return densities[-span:], densities[-2 * span : -span]


def _trend(prey: Array) -> str:
    late, earlier = _last_quarters(prey)
    if np.ptp(late) <= 1e-3 * late.max():
        return f"with the prey steady at {rounded(late[-1], 4)} /m²"
    if (np.diff(late) > 0).all() or (np.diff(late) < 0).all():
        return f"with the prey still {'rising' if late[-1] > late[0] else 'falling'}"
    swings = f"the prey swinging between {rounded(late.min(), 4)} and {rounded(late.max(), 4)} /m²"
    if late.size < 10:
        return f"with {swings}"
    if np.ptp(late) < 0.8 * np.ptp(earlier):
        return f"with {swings}, and the swings dying down"
    if np.ptp(late) > 1.25 * np.ptp(earlier):
        return f"with {swings}, and the swings growing"
    return f"in a lasting cycle, with {swings}"
