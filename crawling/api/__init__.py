"""The Python interface. Each function runs the same commands that a user could type.

Keyword arguments are inputs of the common block, such as MODEL="SSS" or ANOBOX=(0, 20). An array
is filled from its first element. Whatever is not given has its default.
"""

import io
import os
import sys
import traceback
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crawling.analysis.space import centres
from crawling.api.fits import Fit as Fit
from crawling.api.fits import fit as fit
from crawling.archive import companion
from crawling.archive import store as archive
from crawling.basics.declare import DENSITY
from crawling.basics.errors import CrawlingError, StopError
from crawling.basics.files import split_lines
from crawling.basics.text import exactly
from crawling.charts.legends import relabel
from crawling.common.block import Block
from crawling.common.presets import preset_values
from crawling.common.subscripts import reference
from crawling.common.variables import VARIABLES, why_ignored
from crawling.graphs import graph, tables
from crawling.population.generation import Fate, fate, state_of
from crawling.shell.commands.files import script_named
from crawling.shell.commands.fit import checked_keys
from crawling.shell.commands.variables import assign
from crawling.shell.dispatcher import feed
from crawling.shell.scripts import Script
from crawling.shell.session import Session
from crawling.shell.settings import Settings
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FileName = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class _Drawable:
    _graph: graph.Graph = field(repr=False)

    def figure(self) -> "Figure":
        """A new matplotlib figure of the graph."""
        from crawling.graphs.figure import figure_of

        return figure_of(self._graph)


@dataclass(frozen=True, eq=False)
class Graph(_Drawable):
    """A stored or current graph."""

    title: str
    script: str  # the commands that recompute it

    def table(self, name: str | None = None) -> dict[str, NDArray[Any]]:
        """The columns that EXPORT would write as CSV, with NaN where a cell is empty."""
        found = tables.table_of(self._graph, (name or self._graph.main_table).upper())
        return {
            heading: np.array(cells, str if any(isinstance(c, str) for c in cells) else float)
            for heading, cells in found.items()
        }


@dataclass(frozen=True, eq=False)
class Trajectory(_Drawable):
    """Densities per m², from generation 0."""

    prey: NDArray[np.float64]
    predators: NDArray[np.float64]
    fate: str  # BOTH, PREY, NONE or UNBOUNDED


@dataclass(frozen=True, eq=False)
class StableRegion(_Drawable):
    """`fates[j, i]` is the fate from `prey[i]` and `predators[j]`."""

    prey: NDArray[np.float64]
    predators: NDArray[np.float64]
    fates: NDArray[np.str_]
    basin: float  # the share of cells whose fate is BOTH


@dataclass(frozen=True, eq=False)
class ScriptRun:
    """What a script printed, and the state in which it left the program."""

    _block: Block = field(repr=False)
    output: str
    graph: Graph | None

    def value(self, name: str) -> Any:
        """A variable as DISPLAY would show it: a number, a word, or an array."""
        return _value(self._block, name)


class _QuietConsole(Console):
    def warn(self, text: str) -> None:
        # The warning should point at the caller's line, and not at one of ours.
        names = (
            frame.f_globals.get("__name__", "")
            for frame, _ in traceback.walk_stack(sys._getframe())
        )
        ours = sum(1 for _ in takewhile(lambda name: name.startswith("crawling."), names))
        warnings.warn(self.placed(text), stacklevel=ours + 1)


def _value(block: Block, name: str) -> Any:
    ref = reference(name)
    if not block.is_known(ref.variable):
        raise CrawlingError(f"{ref.variable.name} has not been computed")
    found = block.read(ref)
    if all(each and len(each) == 1 for each in ref.subscripts):
        return next(iter(found.values()))
    shape = [len(set(places)) for places in zip(*found, strict=True)]
    return np.array(list(found.values()), dtype=float).reshape(shape or [0])


def _assignment(name: str, value: Any) -> str:
    if isinstance(value, str):
        return f"{name} = {value}"
    try:
        numbers = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise CrawlingError(f"{name} must be a word, a number or an array of numbers") from None
    spans = ",".join(f"1...{size}" for size in numbers.shape)
    return f"{name}{f'({spans})' * bool(spans)} = {', '.join(map(exactly, numbers.flat))}"


def _session(inputs: Mapping[str, Any], plots: FileName = "plots") -> tuple[Session, io.StringIO]:
    output = io.StringIO()
    session = Session(Settings(Path(plots), "none"), _QuietConsole(output), Attention())
    inputs = {name.upper(): value for name, value in inputs.items()}
    session.block.inputs |= preset_values(str(inputs.pop("PRESET", "MANTID")))
    assignments = [_assignment(name, value) for name, value in inputs.items()]
    for text in assignments:
        assign(session.block, text, paused=False, from_file=False)
    for text in assignments:  # again, as an input may only seem unused until a later one is set
        for warning in assign(session.block, text, paused=False, from_file=False):
            session.console.warn(warning)
    return session, output


def _wrapped(drawn: graph.Graph) -> Graph:
    return Graph(drawn, drawn.name, "\n".join(companion.script(drawn)) + "\n")


def response(density: ArrayLike, **inputs: Any) -> NDArray[np.float64]:
    """A, attacks per predator per day, at each prey density per m²."""
    system = _session(inputs)[0].block.setup().system
    densities = np.asarray(density, dtype=float)
    if not ((densities >= DENSITY.low) & (densities <= DENSITY.high)).all():
        raise CrawlingError(f"a density must be {DENSITY}")
    system.model.check(system.parameters)
    if not densities.size:
        return densities.copy()
    return system.model.rate(system.parameters, densities.ravel()).reshape(densities.shape)


def trajectory(**inputs: Any) -> Trajectory:
    """Both populations for NGEN generations from TANO and P, as RUN 5 gives them."""
    session, _ = _session(inputs)
    feed(session, "RUN 5")
    drawn = relabel(session.current_graph())
    columns = _wrapped(drawn).table()
    last = state_of(*(columns[name][-1] for name in ("ANO", "P", "DICHL")))
    ending = Fate(fate(last, session.block.setup().system.response.limit)[0])
    return Trajectory(drawn, columns["ANO"], columns["P"], ending.name)


def stable_region(**inputs: Any) -> StableRegion:
    """The fate of each cell of the box ANOBOX by PBOX, as BOUNDARY gives it."""
    session, _ = _session(inputs)
    feed(session, "BOUNDARY")
    drawn = relabel(session.current_graph())
    assert drawn.region
    box, fates = drawn.region.box, drawn.region.fates
    return StableRegion(
        drawn,
        centres(box[:2], len(fates)),
        centres(box[2:], len(fates)),
        np.array([each.name for each in Fate])[fates],
        _value(session.block, "BASIN"),
    )


def run_script(script: FileName | Iterable[str], *, plots: FileName = "plots") -> ScriptRun:
    """Run a script file, or a list of commands. Scratch files go to the folder `plots`."""
    session, output = _session({}, plots)
    if isinstance(script, str) and "\n" in script:
        script = split_lines(script)
    with suppress(StopError):
        if isinstance(script, str | os.PathLike):
            feed(session, script_named(session, os.fspath(script)))
        else:
            feed(session, Script("<commands>", iter(script)))
    drawn = _wrapped(relabel(session.graph)) if session.graph else None
    return ScriptRun(session.block, output.getvalue(), drawn)


def read_archive(path: FileName) -> list[Graph]:
    """The graphs of an archive such as -PLOT. A damaged line is skipped with a warning."""
    path = Settings().path(os.fspath(path))
    found = archive.open_archive(path)
    if found.damaged:
        warnings.warn(found.damage(path), stacklevel=2)
    return [_wrapped(each) for each in found.graphs()]
