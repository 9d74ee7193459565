"""BOUNDARY, EQUILIBRIUM and ISOCLINES."""

from crawling.basics.errors import CrawlingError
from crawling.graphs.graph import Graph
from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.session import Session
from crawling.tasks.fit.hand_over import cautions_at, cautions_in_box
from crawling.tasks.fit.hand_over_report import caution_lines
from crawling.tasks.phase.chart import phase_space, with_equilibria, with_isoclines, with_region
from crawling.tasks.phase.job import (
    find_isoclines,
    find_region,
    find_resilience,
    phase_setup,
    region_results,
    resilience_results,
)
from crawling.tasks.phase.report import isoclines_report, region_report, resilience_report
from crawling.tasks.runs.job import idle_inputs

NEW = {"NEW": "on a graph of its own"}


def graph_to_draw_on(session: Session, name: str, text: str) -> Graph:
    """The phase space for a command `name [NEW]`. It is not yet the current graph."""
    session.require_no_run(name)
    words = [word.upper() for word in arguments(name, text, 0, 1)]
    if words not in ([], ["NEW"]):
        raise CrawlingError(f"usage: {name} [NEW]")
    phase_setup(session.block)  # a refusal comes before any warning
    if warning := idle_inputs(session.block):
        session.console.warn(warning)
    return phase_space(name, session.block, None if words else session.graph)


@command("BOUNDARY [NEW]", purpose=Purpose.LONG_RUN, keywords=NEW)
def boundary(session: Session, text: str) -> None:
    """Find the starting points from which both species persist.

    Each of the NGRID by NGRID cells of the box ANOBOX by PBOX is followed for NGEN generations. The
    share that keeps both species is left in BASIN. The regions go under any trajectories on the
    current graph, in place of any earlier ones, or with NEW on a graph of their own.
    """
    graph = graph_to_draw_on(session, "BOUNDARY", text)
    with session.working("BOUNDARY") as progress:
        region = find_region(session.block, progress)
        cautions = cautions_in_box(session.block)
    session.block.results |= region_results(region)
    session.show(with_region(graph, region))
    session.tell([*region_report(region), *caution_lines(cautions)])


@command("EQUILIBRIUM [NEW]", purpose=Purpose.LONG_RUN, keywords=NEW)
def equilibrium(session: Session, text: str) -> None:
    """Find the fixed points, their stability and the least fatal shock.

    The coexistence point is left in EQANO and EQP, and its largest eigenvalue modulus in EQMOD. If
    there are several, that is the most stable. KICKANO and KICKP hold the smallest sudden changes
    after which both species no longer persist for NGEN generations; they are 0 where nothing
    persists to begin with. The points are marked on the current phase space, or with NEW on a graph
    of their own.
    """
    graph = graph_to_draw_on(session, "EQUILIBRIUM", text)
    with session.working("EQUILIBRIUM") as progress:
        found = find_resilience(session.block, progress)
    session.block.results |= resilience_results(found)
    session.show(with_equilibria(graph, found.points))
    point = found.coexistence
    prey, predators = ([point.ano], [point.p]) if point else ([], [])
    cautions = cautions_at(session.block, prey=prey, predators=predators)
    session.tell([*resilience_report(found), *caution_lines(cautions)])


@command("ISOCLINES [NEW]", purpose=Purpose.LONG_RUN, keywords=NEW)
def isoclines(session: Session, text: str) -> None:
    """Draw the lines along which each population is unchanged.

    On one side of its zero-growth isocline, or nullcline, a species is more numerous after one
    generation, and on the other side less. The two lines cross at the equilibria. They go on the
    current phase space, in place of any earlier ones, or with NEW on a graph of their own.
    """
    graph = graph_to_draw_on(session, "ISOCLINES", text)
    with session.working("ISOCLINES") as progress:
        found = find_isoclines(session.block, progress)
    session.show(with_isoclines(graph, found))
    session.tell(isoclines_report(found))
