"""The record, kept with a graph, of a command that added to it."""

from typing import TYPE_CHECKING

from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.graphs.graph import Step

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit


def step_of(command: str, block: Block) -> Step:
    """`command` with all that a companion script must set before it."""
    return Step(command=command, inputs=snapshot(block), uncertain=block.uncertain.copy())


def steps_after(fit: "LastFit | None", command: str, block: Block) -> list[Step]:
    """The step of a command that needs this fit, if there is one, after those that make the fit."""
    steps = [step_of(command, block)]
    while fit:
        steps.insert(0, Step(command=fit.command, inputs=dict(fit.inputs), methods=fit.methods))
        fit = fit.earlier
    return steps
