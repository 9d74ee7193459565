"""Feeding as a set of constrained tasks (Henson and Hallam 1995).

Tasks in sequence add their times, and tasks in parallel wait for the slowest (eq. 2, 9 and 11):

    A = the least, over the sequences, of 1/Σ(1/rate of each task in the sequence)

A and the rates are in prey per predator per day. The paper gives no numbers, so all the defaults
are illustrative. Its modules count prey in a volume of water; here densities are per m², so a
volume swept becomes that volume divided by the depth.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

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
SHORTEST_TIME = 1e-100  # days; it keeps A finite when no task takes any time
RATES, DAPHNIA, TROUT = (("TASKS", kind) for kind in ("RATES", "DAPHNIA", "TROUT"))
BY_TASK = "Task, i"  # what a subscript counts
MODULES = ("TASKS", "DAPHNIA", "TROUT")


@dataclass(frozen=True, kw_only=True)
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
        label="rate of the task",
        index=BY_TASK,
        extent=("NTASK",),
        when=RATES,
    )
    RDENS: tuple[float, ...] = array(
        (MOST_TASKS,),
        [[1]],
        "",
        "1 if the rate of task i is multiplied by the prey density",
        FLAG,
        index=BY_TASK,
        extent=("NTASK",),
        when=RATES,
    )
    GROUP: tuple[float, ...] = array(
        (MOST_TASKS, MOST_TASKS),
        [[1, 1]],
        "",
        "GROUP(j,i) = 1 puts task i into sequence j",
        FLAG,
        index=BY_TASK,
        extent=("", "NTASK"),
        when=RATES,
    )

    FM: float = var(3.0, "m²/day", "greatest filtering rate", when=DAPHNIA)
    IM: float = var(35.0, "/day", "greatest ingestion rate", when=DAPHNIA)

    ASWEPT: float = var(3.0, "m²/day", "encounter coefficient a_d", when=TROUT)
    SD: float = var(0.3, "m", "reaction distance s_d", POSITIVE, when=TROUT)
    DV: float = var(900.0, "m/day", "speed of pursuit relative to the prey", when=TROUT)
    MG: float = var(1.0, "g", "capacity of the fish's gut", when=TROUT)
    MP: float = var(0.01, "g", "mass of one prey", POSITIVE, when=MODULES)

    CLEAR: str = choice(
        "gut clearance: the module's own, or the exponential or square-root law",
        "MODULE",
        "EXPONENTIAL",
        "ROOT",
        when=MODULES,
    )
    KGUT: float = var(0.4, "/day", "clearance coefficient k", when=MODULES)
    PGUT: float = var(
        0.05,
        "",
        "share of a meal left when the gut counts as empty",
        Range(SMALLEST, 0.999999),
        when=("CLEAR", "EXPONENTIAL"),
    )
    BGUT: float = var(3.0, "√g/day", "coefficient b of the square-root law", when=("CLEAR", "ROOT"))


@dataclass(frozen=True)
class Task:
    name: str
    rate: float  # prey per day; or m² per day, if the task needs prey to be met
    by_density: bool = False

    def days(self, densities: Array) -> Array:
        """The time that it takes for one prey. With no prey, a task that needs them never ends."""
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            if self.by_density:
                return 1 / np.where(densities > 0, self.rate * densities, 0)
            return 1 / np.full(densities.shape, float(self.rate))


@dataclass(frozen=True, kw_only=True)
class Bottleneck:
    sequence: list[Task]  # the slowest sequence
    task: Task  # the slowest task in it
    number: int  # that task's number, from 1


def clearance(parameters: Tasks, *, module_rate: float) -> float:
    """R_g, prey cleared from the gut in a day."""
    if parameters.CLEAR == "EXPONENTIAL":
        return parameters.KGUT / -math.log(parameters.PGUT)  # from eq. 16
    if parameters.CLEAR == "ROOT":
        return parameters.BGUT / math.sqrt(parameters.MP)
    return module_rate


def tasks_of(parameters: Tasks) -> list[Task]:
    """The user's own tasks, or those of one of the paper's modules."""
    if parameters.TASKS == "DAPHNIA":  # eq. 12, 13
        return [
            Task("filtering", parameters.FM, by_density=True),
            Task("gut clearance", clearance(parameters, module_rate=parameters.IM)),
        ]
    if parameters.TASKS == "TROUT":  # eq. 14, 15
        gut_rate = parameters.KGUT * parameters.MG / parameters.MP
        return [
            Task("encounter", parameters.ASWEPT, by_density=True),
            Task("pursuit", parameters.DV / parameters.SD),
            Task("gut clearance", clearance(parameters, module_rate=gut_rate)),
        ]
    return [
        Task(f"task {task + 1}", parameters.RATE[task], by_density=bool(parameters.RDENS[task]))
        for task in range(parameters.NTASK)
    ]


def sequences_of(parameters: Tasks) -> list[list[int]]:
    """Each sequence, as places in the list of tasks. A task that is in none makes its own."""
    if parameters.TASKS != "RATES":  # a module is one sequence
        return [list(range(len(tasks_of(parameters))))]
    tasks = range(parameters.NTASK)
    rows = (
        [task for task in tasks if parameters.GROUP[row * MOST_TASKS + task]]
        for row in range(MOST_TASKS)
    )
    sequences = [row for row in rows if row]
    alone = [[task] for task in tasks if not any(task in sequence for sequence in sequences)]
    return sequences + alone


def rate(parameters: Tasks, densities: Array) -> Array:
    """A at each density: the rate of the slowest sequence."""
    days = np.array([task.days(densities) for task in tasks_of(parameters)])
    with np.errstate(over="ignore"):
        totals = [days[sequence].sum(axis=0) for sequence in sequences_of(parameters)]
    return 1 / np.maximum(np.max(totals, axis=0), SHORTEST_TIME)


def bottleneck(parameters: Tasks, density: float) -> Bottleneck:
    """What holds feeding back at this density."""
    tasks = tasks_of(parameters)
    days = [float(task.days(np.array(density))) for task in tasks]
    sequence = max(sequences_of(parameters), key=lambda row: sum(days[task] for task in row))
    slowest = max(sequence, key=lambda task: days[task])
    return Bottleneck(
        sequence=[tasks[task] for task in sequence], task=tasks[slowest], number=slowest + 1
    )


def details(parameters: Tasks, density: float) -> Results:
    times = [float(task.days(np.array(density))) for task in tasks_of(parameters)]
    return {
        "TASKRATE": tuple(1 / days if days else math.inf for days in times),
        "BOTTLE": bottleneck(parameters, density).number,
    }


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
        (
            "TASKRATE()",
            "/day",
            "rate of task i at this density",
            {"label": "rate of the task", "index": BY_TASK},
        ),
        ("BOTTLE", "", "the slowest task of the slowest sequence"),
    ),
    details=details,
)
