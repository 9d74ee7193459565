"""What BOUNDARY and EQUILIBRIUM say."""

from crawling.analysis.equilibria import Equilibrium, Stability
from crawling.analysis.region import StableRegion
from crawling.analysis.resilience import SLIGHTEST, Resilience, Shock, Species
from crawling.basics.text import listed, percent, rounded
from crawling.population.generation import Fate
from crawling.reports.layout import Paragraph

SMOOTHED = "The response is ragged, so it was smoothed here; RUN 5 may differ a little."
OTHER_FATES = {
    Fate.PREY: "the prey alone from",
    Fate.NONE: "neither from",
    Fate.UNBOUNDED: "growth is unbounded from",
}


def region_report(region: StableRegion) -> list[Paragraph]:
    others = "".join(
        f"; {words} {percent(region.share(fate))}"
        for fate, words in OTHER_FATES.items()
        if region.share(fate)
    )
    report: list[Paragraph] = [
        f"Both species persist for {region.space.NGEN} generations from {percent(region.basin)} "
        f"of the box (BASIN){others}."
    ]
    if region.open_sides:
        report.append(
            f"The stable region runs off the box at {listed(region.open_sides)}; widen the box to "
            "see it all."
        )
    if region.is_sliding:
        report.append(
            f"About {region.sliding:.0%} of the persisting cells are still sliding towards "
            "extinction, and are lost in a longer run; raise NGEN."
        )
    if region.passed_model_limit:
        report.append(
            f"Here unbounded means past {rounded(region.prey_limit)} prey /m², the most that this "
            "model takes."
        )
    if region.smoothed:
        report.append(SMOOTHED)
    return report


def resilience_report(found: Resilience) -> list[Paragraph]:
    report: list[Paragraph] = [_described(point) for point in found.points]
    if found.coexistence:
        report += [_shock(species, found.smallest_shock(species)) for species in Species]
    elif found.outside:
        report.append(
            "There is no coexistence point in the box, but there is one at "
            f"ANO = {rounded(found.outside.ano)}, P = {rounded(found.outside.p)}: widen the box."
        )
    else:
        report.append(
            "There is no coexistence point in the box, or beyond it up to "
            f"ANO = {rounded(found.reach)}."
        )
    if found.smoothed:
        report.append(SMOOTHED)
    return report


def reading(point: Equilibrium) -> str:
    """What populations near the point do, in the textbook's words."""
    if point.period:
        shape = f"{point.kind} spiral"
        if point.kind is Stability.SADDLE:
            shape = "unstable spiral (a saddle-focus)"
        return f"{shape}, period about {point.period:.1f} generations"
    shape = {
        Stability.STABLE: "stable node",
        Stability.NEUTRAL: "neutral",
        Stability.SADDLE: "saddle (unstable)",
        Stability.UNSTABLE: "unstable node",
    }[point.kind]
    return f"{shape}, overshooting in alternate generations" if point.overshoots else shape


def _described(point: Equilibrium) -> str:
    name = "No animals"
    if point.p:
        name = "Coexistence"
    elif point.ano:
        name = "Prey alone"
    place = f"ANO = {rounded(point.ano, 7)}, P = {rounded(point.p, 7)}"
    if point.dichl:
        place += f", DICHL = {rounded(point.dichl, 7)}"
    # A complex pair is written once.
    eigenvalues = ", ".join(_eigenvalue(value) for value in point.eigenvalues if value.imag >= 0)
    return (
        f"{name} at {place}: {reading(point)}. "
        f"Eigenvalues {eigenvalues} (modulus {point.modulus:.4g})."
    )


def _eigenvalue(value: complex) -> str:
    real = f"{value.real + 0.0:.4g}"  # adding 0 turns -0 into 0
    return f"{real} ± {value.imag:.4g}i" if value.imag else real


def _shock(species: Species, shock: Shock | None) -> str:
    if shock is None:
        return f"No sudden change in the {species} ends coexistence, up to a thousandfold."
    if shock.is_slightest:
        return f"Even a change of {SLIGHTEST:.1%} in the {species} ends coexistence."
    if shock.removes_all:
        return f"No change in the {species} smaller than removing them all ends coexistence."
    return (
        f"Smallest sudden change in the {species} that leaves the stable region: "
        f"{shock.change:+.4g} /m² ({shock.share:+.1%})."
    )
