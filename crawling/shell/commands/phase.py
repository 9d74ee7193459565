"""BOUNDARY and EQUILIBRIUM."""

import math

from crawling import options
from crawling.analysis.equilibria import Equilibrium, coexistence_point, equilibria, reach
from crawling.analysis.region import open_sides, stable_region
from crawling.analysis.resilience import SLIGHTEST, Kick, fatal_kicks
from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.errors import CrawlingError
from crawling.basics.text import listed, percent, rounded
from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.graphs.graph import PHASE, Graph, Mark, Region, Step, Table
from crawling.options import Setup
from crawling.population.generation import Fate
from crawling.shell.commands.registry import arguments, command
from crawling.shell.session import Session
from crawling.shell.simulation import frame, idle_inputs, new_graph

SMOOTHED = "The response is ragged, so it was smoothed here; RUN 5 may differ a little."
SLIDING = 0.05  # the share of persisting cells whose later loss is worth a remark
OTHER_FATES = {
    Fate.PREY: "the prey alone from",
    Fate.NONE: "neither from",
    Fate.UNBOUNDED: "growth is unbounded from",
}


def phase_setup(block: Block) -> Setup:
    setup = block.setup()
    setup.space.check()
    options.check_system(setup.system, setup.space.ANOBOX[1])
    return setup


def _prepared(session: Session, name: str, text: str) -> Setup:
    session.require_no_run(name)
    if [word.upper() for word in arguments(name, text, 0, 1)] not in ([], ["NEW"]):
        raise CrawlingError(f"usage: {name} [NEW]")
    setup = phase_setup(session.block)
    if warning := idle_inputs(session.block):
        session.console.warn(warning)
    return setup


def _with_step(session: Session, name: str, text: str, setup: Setup) -> Graph:
    """The current phase space or a new one, with this command as its last step."""
    graph = session.graph if session.graph and session.graph.kind == PHASE and not text else None
    step = Step(name if graph else f"{name} NEW", snapshot(session.block))
    graph = graph or new_graph(5)
    graph.steps.append(step)
    frame(graph, setup)
    return graph


@command("BOUNDARY [NEW]", keywords=("NEW",))
def boundary(session: Session, text: str) -> None:
    """Find the starting points from which both species persist.

    Each of the NGRID by NGRID cells of the box ANOBOX by PBOX is followed for NGEN generations. The
    share that keeps both species is left in BASIN. The regions go under any trajectories on the
    current graph, in place of any earlier ones, or with NEW on a graph of their own.
    """
    setup = _prepared(session, "BOUNDARY", text)
    space, say = setup.space, session.console.say
    with session.working("BOUNDARY") as progress:
        region = stable_region(setup.system, space, progress)
    graph = _with_step(session, "BOUNDARY", text, setup)
    graph.region, graph.main_table = Region(len(graph.steps) - 1, graph.box, region.fates), "REGION"
    session.block.results["BASIN"] = region.basin
    session.show(graph)
    shares = {words: (region.fates == fate).mean() for fate, words in OTHER_FATES.items()}
    others = "".join(f"; {words} {percent(share)}" for words, share in shares.items() if share)
    say(
        f"Both species persist for {space.NGEN} generations from {percent(region.basin)} "
        f"of the box (BASIN){others}."
    )
    if sides := open_sides(region, space):
        say(f"The stable region runs off the box at {listed(sides)}; widen the box to see it all.")
    if region.sliding >= SLIDING:
        say(
            f"About {region.sliding:.0%} of the persisting cells are still sliding towards "
            "extinction, and are lost in a longer run; raise NGEN."
        )
    if (
        shares[OTHER_FATES[Fate.UNBOUNDED]]
        and (limit := setup.system.response.limit) < DENSITY_LIMIT
    ):
        say(f"Here unbounded means past {rounded(limit)} prey /m², the most that this model takes.")
    if setup.system.ragged:
        say(SMOOTHED)


@command("EQUILIBRIUM [NEW]", keywords=("NEW",))
def equilibrium(session: Session, text: str) -> None:
    """Find the fixed points, their stability and the least fatal shock.

    The coexistence point is left in EQANO and EQP, and its largest eigenvalue modulus in EQMOD. If
    there are several, that is the most stable. KICKANO and KICKP hold the smallest sudden changes
    after which both species no longer persist for NGEN generations. The points are marked on the
    current phase space, or with NEW on a graph of their own.
    """
    setup = _prepared(session, "EQUILIBRIUM", text)
    system, space, say = setup.system, setup.space, session.console.say
    with session.working("EQUILIBRIUM") as progress:
        everywhere = equilibria(system, space, progress)
        points = [point for point in everywhere if space.holds(point.ano, point.p)]
        shared = coexistence_point(points)
        kicks = fatal_kicks(system, shared, space.NGEN, progress) if shared else []
    graph = _with_step(session, "EQUILIBRIUM", text, setup)
    graph.marks = [Mark(len(graph.steps) - 1, each.ano, each.p, each.kind, "") for each in points]
    graph.tables["EQUILIBRIA"] = _table(points)
    if not graph.curves and not graph.region:
        graph.main_table = "EQUILIBRIA"
    _publish(session.block, shared, kicks)
    session.show(graph)
    for point in points:
        say(_described(point))
    if shared:
        for species in ("prey", "predators"):
            say(_shock(species, kicks))
    elif outside := coexistence_point(everywhere):
        where = f"ANO = {rounded(outside.ano)}, P = {rounded(outside.p)}"
        say(
            f"There is no coexistence point in the box, but there is one at {where}: widen the box."
        )
    else:
        say(
            "There is no coexistence point in the box, or beyond it up to "
            f"ANO = {rounded(reach(system, space))}."
        )
    if system.ragged:
        say(SMOOTHED)


def _publish(block: Block, point: Equilibrium | None, kicks: list[Kick]) -> None:
    block.results |= {"EQANO": point.ano if point else 0.0, "EQP": point.p if point else 0.0}
    for name, species in (("KICKANO", "prey"), ("KICKP", "predators")):
        changes = (kick.change for kick in kicks if kick.species == species)
        block.results[name] = next(changes, math.inf if point else 0.0)
    block.results["EQMOD"] = point.modulus if point else math.inf  # never to be read as stable


def _eigenvalues(point: Equilibrium) -> str:
    return ", ".join(
        f"{value.real + 0.0:.4g}" + f" ± {value.imag:.4g}i" * bool(value.imag)
        for value in point.eigenvalues
        if value.imag >= 0
    )


def _described(point: Equilibrium) -> str:
    name = "Coexistence" if point.p else "Prey alone" if point.ano else "No animals"
    resting = f", DICHL = {rounded(point.dichl, 7)}" if point.dichl else ""
    return (
        f"{name} at ANO = {rounded(point.ano, 7)}, P = {rounded(point.p, 7)}{resting}: "
        f"{point.reading}. Eigenvalues {_eigenvalues(point)} (modulus {point.modulus:.4g})."
    )


def _shock(species: str, kicks: list[Kick]) -> str:
    kick = next((each for each in kicks if each.species == species), None)
    if not kick:
        return f"No sudden change in the {species} ends coexistence, up to a thousandfold."
    if abs(kick.share) <= SLIGHTEST:
        return f"Even a change of {SLIGHTEST:.1%} in the {species} ends coexistence."
    if kick.share < SLIGHTEST - 1:
        return f"No change in the {species} smaller than removing them all ends coexistence."
    return (
        f"Smallest sudden change in the {species} that leaves the stable region: "
        f"{kick.change:+.4g} /m² ({kick.share:+.1%})."
    )


def _table(points: list[Equilibrium]) -> Table:
    return {
        "ANO": [point.ano for point in points],
        "P": [point.p for point in points],
        "DICHL": [point.dichl for point in points],
        "MODULUS": [point.modulus for point in points],
        "REAL": [point.eigenvalues[0].real for point in points],
        "IMAG": [point.eigenvalues[0].imag for point in points],
        "READING": [point.reading for point in points],
    }
