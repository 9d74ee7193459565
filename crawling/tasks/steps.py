"""The record, kept with a graph, of a command that added to it."""

from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.graphs.graph import Step


def step_of(command: str, block: Block) -> Step:
    """`command` with all that a companion script must set before it."""
    return Step(command=command, inputs=snapshot(block), uncertain=block.uncertain.copy())
