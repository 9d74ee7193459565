"""A timed feeding trial of one predator."""

from dataclasses import dataclass
from typing import Any

from crawling.api.inputs import block_of, one_number, warn
from crawling.api.results import Result, delivered
from crawling.basics.progress import no_progress
from crawling.tasks.cautions import idle_inputs
from crawling.tasks.plan import run_through
from crawling.tasks.trial import job
from crawling.tasks.trial.task import trial_plan


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial(Result):
    """`table()` has a row for each step, and `table("HUNGER")` the hunger in each stage."""

    kills: float
    prey_left: float | None  # in the arena; None without one
    hunger: float | None  # grams, at the end; None for a model with no gut


def trial(hours: float, arena: float | None = None, **inputs: Any) -> Trial:
    """One predator for `hours` from the hunger HINIT at the density TANO, as TRIAL follows it.

    In an `arena` of so many m² the prey run down. Without one, their density stays constant.
    """
    for name in [name for name in inputs if name.upper() == "ARENA"]:  # as the command spells it
        arena = inputs.pop(name)
    design = job.design_of(
        one_number(hours, "hours"), None if arena is None else one_number(arena, "arena")
    )
    block = block_of(inputs)
    run, graph = run_through(trial_plan(design), block)
    if warning := idle_inputs(block):
        warn(warning)
    outcome = run.plan.outcome(run, graph, no_progress)
    return Trial(
        kills=outcome.found.kills,
        prey_left=outcome.found.prey_left,
        hunger=run.point.row.get("HUNGER"),
        **delivered(outcome),
    )
