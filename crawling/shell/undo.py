"""The steps that UNDO and REDO move through.

A step keeps the common block and the graph as they were before it. That is cheap because it copies
only their own lists and dicts, and shares the curves: no command changes in place a curve, or any
other part of a graph, that an earlier command made.
"""

import operator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from crawling.common.block import Block
from crawling.graphs.graph import Graph

MOST_STEPS = 30  # each may hold a graph of up to 15 MB

# A change in one of these alone is no step: most are worked out when they are looked at.
DERIVED = frozenset({"results", "last_point", "heading", "x_label", "y_labels", "given"})


class Level(NamedTuple):
    """Where a step was taken. Those within a script or a pause last only as long as it does.

    After that they are a part of the SOURCE or the run, which is undone as a whole.
    """

    scripts: int  # how many that SOURCE started were running
    pause: int | None  # the point at which a run was paused

    def has_ended(self, now: "Level") -> bool:
        return self.scripts > now.scripts or self.pause not in (None, now.pause)


@dataclass(frozen=True, kw_only=True)
class State:
    """All that UNDO puts back."""

    block: Block
    graph: Graph | None
    graph_fields: dict[str, Any]  # as they were, for the graph itself goes on changing
    view: str
    kept: bytes

    def differs_from(self, block: Block, graph: Graph | None, view: str) -> bool:
        if graph is not self.graph or view != self.view:
            return True
        if _fields_differ(vars(self.block), vars(block)):
            return True
        return graph is not None and _fields_differ(self.graph_fields, vars(graph))


def copy_of_fields(fields: dict[str, Any]) -> dict[str, Any]:
    """A record's fields, with new lists and dicts that hold the same things."""
    return {
        name: value.copy() if isinstance(value, list | dict) else value
        for name, value in fields.items()
    }


def _fields_differ(old: dict[str, Any], new: dict[str, Any]) -> bool:
    return any(not _same(old[name], new[name]) for name in old if name not in DERIVED)


def _same(old: Any, new: Any) -> bool:
    """Parts of a graph are the same only if they are one object, which is quick to see."""
    if old is new:
        return True
    if isinstance(old, list):
        return len(old) == len(new) and all(map(operator.is_, old, new))
    return isinstance(old, dict | str) and old == new


@dataclass(frozen=True, kw_only=True)
class Edit:
    """One step, with the state on the far side of it."""

    command: str
    state: State
    level: Level


@dataclass
class History:
    """In both lists the nearest step is last."""

    done: list[Edit] = field(default_factory=list)
    undone: list[Edit] = field(default_factory=list)

    def add(self, edit: Edit) -> None:
        self.done.append(edit)
        self.undone.clear()
        # A long script or pause must not push out the steps before it.
        oldest = -MOST_STEPS - 1
        if len(self.done) > MOST_STEPS and self.done[oldest].level == edit.level:
            del self.done[oldest]

    def forget_ended(self, now: Level) -> None:
        """Drop the steps within any script or pause that has ended."""
        for edits in (self.done, self.undone):
            while edits and edits[-1].level.has_ended(now):
                edits.pop()

    def undo(self, present: State) -> Edit:
        edit = self.done.pop()
        self.undone.append(replace(edit, state=present))
        return edit

    def redo(self, present: State) -> Edit:
        edit = self.undone.pop()
        self.done.append(replace(edit, state=present))
        return edit
