"""Feeding as a set of constrained tasks (Henson and Hallam 1995).

Tasks in sequence add their times, and tasks in parallel wait for the slowest. The paper gives no
numbers, so all the defaults are illustrative. Its modules count prey in a volume of water; here
densities are per m², so a volume swept becomes that volume divided by the depth.
"""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from crawling.basics.declare import (
    FLAG,
    POSITIVE,
    SMALLEST,
    Range,
    Results,
    array,
    choice,
    results,
    var,
)
from crawling.basics.numerics import Array
from crawling.responses.model import Model

MOST_TASKS = 24
RATES, DAPHNIA, TROUT = (("TASKS", kind) for kind in ("RATES", "DAPHNIA", "TROUT"))


@dataclass(frozen=True)
class Tasks:
    group: ClassVar[str] = "HENSON"

    TASKS: str = choice(
        "RATES uses RATE, RDENS and GROUP; the others use the paper's modules",
        "RATES",
        "DAPHNIA",
        "TROUT",
    )
    NTASK: int = var(3, "", "number of tasks", Range(1, MOST_TASKS, whole=True), when=RATES)
    RATE: tuple[float, ...] = array(
        (MOST_TASKS,),
        [[3, 60, 30]],
        "/day",
        "rate of task i on its own (m²/day where RDENS is 1)",
        Range(also=(math.inf,)),
        extent=("NTASK",),
        when=RATES,
    )
    RDENS: tuple[float, ...] = array(
        (MOST_TASKS,),
        [[1]],
        "",
        "1 if the rate of task i is multiplied by the prey density",
        FLAG,
        extent=("NTASK",),
        when=RATES,
    )
    GROUP: tuple[float, ...] = array(
        (MOST_TASKS, MOST_TASKS),
        [[1, 1]],
        "",
        "GROUP(j,i) = 1 puts task i into sequence j",
        FLAG,
        extent=("", "NTASK"),
        when=RATES,
    )

    FM: float = var(3.0, "m²/day", "greatest filtering rate", when=DAPHNIA)
    IM: float = var(35.0, "/day", "greatest ingestion rate", when=DAPHNIA)

    ASWEPT: float = var(3.0, "m²/day", "encounter coefficient a_d", when=TROUT)
    SD: float = var(0.3, "m", "reaction distance s_d", POSITIVE, when=TROUT)
    DV: float = var(900.0, "m/day", "speed of pursuit relative to the prey", when=TROUT)
    MG: float = var(1.0, "g", "capacity of the fish's gut", when=TROUT)
    MP: float = var(0.01, "g", "mass of one prey", POSITIVE, when=("TASKS", "DAPHNIA", "TROUT"))

    CLEAR: str = choice(
        "gut clearance: the module's own, or the exponential or square-root law",
        "MODULE",
        "EXPONENTIAL",
        "ROOT",
        when=("TASKS", "DAPHNIA", "TROUT"),
    )
    KGUT: float = var(0.4, "/day", "clearance coefficient k", when=("TASKS", "DAPHNIA", "TROUT"))
    PGUT: float = var(
        0.05,
        "",
        "share of a meal left when the gut counts as empty",
        Range(SMALLEST, 0.999999),
        when=("CLEAR", "EXPONENTIAL"),
    )
    BGUT: float = var(3.0, "√g/day", "coefficient b of the square-root law", when=("CLEAR", "ROOT"))


class Plan(NamedTuple):
    names: list[str]
    rates: list[float]
    by_density: list[bool]
    sequences: list[list[int]]  # a task that is in no sequence makes one of its own


def clearance(p: Tasks, own: float) -> float:
    """R_g, prey cleared from the gut in a day."""
    if p.CLEAR == "EXPONENTIAL":
        return p.KGUT / -math.log(p.PGUT)  # from eq. 16
    if p.CLEAR == "ROOT":
        return p.BGUT / math.sqrt(p.MP)
    return own


def plan(p: Tasks) -> Plan:
    if p.TASKS == "DAPHNIA":  # eq. 12, 13
        names = ["filtering", "gut clearance"]
        return Plan(names, [p.FM, clearance(p, p.IM)], [True, False], [[0, 1]])
    if p.TASKS == "TROUT":  # eq. 14, 15
        rates = [p.ASWEPT, p.DV / p.SD, clearance(p, p.KGUT * p.MG / p.MP)]
        names = ["encounter", "pursuit", "gut clearance"]
        return Plan(names, rates, [True, False, False], [[0, 1, 2]])
    tasks = range(p.NTASK)
    rows = ([i for i in tasks if p.GROUP[j * MOST_TASKS + i]] for j in range(MOST_TASKS))
    sequences = [row for row in rows if row]
    sequences += [[i] for i in tasks if not any(i in row for row in sequences)]
    by_density = [bool(p.RDENS[i]) for i in tasks]
    return Plan([f"task {i + 1}" for i in tasks], list(p.RATE[: p.NTASK]), by_density, sequences)


def task_times(tasks: Plan, n: Array) -> list[Array]:
    """Days that each task takes for one prey. With no prey, a task that needs them never ends."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        return [
            1 / (np.where(n > 0, rate * n, 0) if by_density else np.full(n.shape, float(rate)))
            for rate, by_density in zip(tasks.rates, tasks.by_density, strict=True)
        ]


def rate(p: Tasks, n: Array) -> Array:
    """The slowest of the sequences (eq. 2, 9 and 11)."""
    tasks = plan(p)
    times = task_times(tasks, n)
    with np.errstate(over="ignore"):
        slowest = np.max([np.array(times)[row].sum(axis=0) for row in tasks.sequences], axis=0)
    return 1 / np.maximum(slowest, 1e-100)


def bottleneck(p: Tasks, density: float) -> tuple[list[int], int]:
    """The slowest sequence, and the slowest task in it."""
    tasks = plan(p)
    times = [float(time) for time in task_times(tasks, np.array(density))]
    sequence = max(tasks.sequences, key=lambda row: sum(times[i] for i in row))
    return sequence, max(sequence, key=times.__getitem__)


def details(p: Tasks, density: float) -> Results:
    times = map(float, task_times(plan(p), np.array(density)))
    return {
        "TASKRATE": tuple(1 / time if time else math.inf for time in times),
        "BOTTLE": bottleneck(p, density)[1] + 1,
    }


def report(p: Tasks, density: float) -> str:
    names = plan(p).names
    sequence, slowest = bottleneck(p, density)
    among = f", the slowest in the sequence {' + '.join(names[i] for i in sequence)}"
    return (
        f"At density {density:.6g} the bottleneck is {names[slowest]}"
        f"{among if len(sequence) > 1 else ''}."
    )


MODEL = Model(
    name="HENSON",
    title="tasks in sequence and in parallel",
    equation="A = the least, over the sequences, of 1/Σ(1/rate of each task in the sequence)",
    source="S. M. Henson and T. G. Hallam (1995), Optimal feeding via constrained processes. "
    "Journal of Theoretical Biology, eq. 2, 9 and 11",
    parameters=Tasks,
    rate=rate,
    asks=("TASKS", "FM", "IM", "ASWEPT", "MP"),
    results=results(
        "HENSON",
        "TANO and the rates of the tasks",
        ("TASKRATE()", "/day", "rate of task i at this density"),
        ("BOTTLE", "", "the slowest task of the slowest sequence"),
    ),
    details=details,
    report=report,
)
