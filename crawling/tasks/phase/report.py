"""What BOUNDARY, EQUILIBRIUM and ISOCLINES say."""

from crawling.analysis.longrun.endings import LeadUp, Species
from crawling.analysis.longrun.outlook import Outlook
from crawling.analysis.phase.equilibria import Equilibrium, Stability, coexistence_point
from crawling.analysis.phase.isoclines import Isoclines
from crawling.analysis.phase.region import StableRegion
from crawling.analysis.phase.resilience import SLIGHTEST, Resilience, Shock
from crawling.analysis.space import Space
from crawling.basics.refusals import Refusal
from crawling.basics.text import listed, percent, rounded
from crawling.dynamics.interface import RESTING, Caveats, Clock, Dynamics, Fate
from crawling.tasks import clock_words
from crawling.tasks.clock_words import RUN_LENGTHS
from crawling.tasks.layout import Answer, Caution, Paragraph

SMOOTHED = "The response is ragged, so it was smoothed here; RUN 5 may differ a little."
IGNORES_NOISE = "This ignores NOISE and PNOISE; RISK does not."
RATIO_DECIDES = (
    "Those hold only for a species alone. When both are rare, their ratio decides their fate."
)
CAUSES = {
    LeadUp.GROWING_SWINGS: ", as the swings grow",
    LeadUp.PREDATOR_DECLINE: ", as the predator dwindles",
    LeadUp.PREY_DECLINE: ", as the prey dwindles",
    LeadUp.UNBOUNDED_GROWTH: ", as the prey grows without bound",
    LeadUp.OTHER: "",
}
PASSING_STAGES = {
    LeadUp.GROWING_SWINGS: "a slow divergence",
    LeadUp.PREDATOR_DECLINE: "a slow decline",
    LeadUp.PREY_DECLINE: "a slow decline",
    LeadUp.UNBOUNDED_GROWTH: "a slow divergence",
    LeadUp.OTHER: "a passing stage",
}
OTHER_FATES = {
    Fate.PREY: "the prey alone from",
    Fate.PREDATORS: "the stocked predators alone from",
    Fate.NONE: "neither from",
    Fate.UNBOUNDED: "growth is unbounded from",
}


def caveats(found: Caveats) -> list[Paragraph]:
    """How any analysis of the long run may differ from RUN 5, or from the model itself."""
    sentences = [step_caution(found.coarse_step)] if found.coarse_step else []
    if found.smoothed:
        sentences.append(SMOOTHED)
    if found.noise:
        sentences.append(IGNORES_NOISE)
    return [Caution(sentence) for sentence in sentences]


def step_caution(step: float) -> str:
    return (
        f"Caution: smaller steps change the attacks here, so STEP = {rounded(step)} may have made "
        "this result. SET STEP = 0 gives the exact season."
    )


def refusal_sentence(refusal: Refusal) -> str:
    return f"The long run is unknown, because in a longer run {refusal.reason}."


def _one_run(space: Space, clock: Clock) -> str:
    return clock_words.length(space.duration(clock), clock)


def region_report(region: StableRegion) -> list[Paragraph]:
    clock = region.dynamics.clock
    others = "".join(
        f"; {words} {percent(region.share(fate))}"
        for fate, words in OTHER_FATES.items()
        if region.share(fate)
    )
    report: list[Paragraph] = [
        Answer(
            f"Both species persist for {_one_run(region.space, clock)} from "
            f"{percent(region.basin)} of the box (BASIN){others}."
        ),
        *map(Caution, outlook_report(region.outlook)),
        *_stocking(region.dynamics),
    ]
    if region.open_sides and not region.outlook.none_lasts:
        report.append(
            f"The stable region runs off the box at {listed(region.open_sides)}; widen the box to "
            "see it all."
        )
    if region.passed_model_limit:
        limit = rounded(region.dynamics.ceiling)
        report.append(
            Caution(f"Here unbounded means past {limit} prey /m², the most that this model takes.")
        )
    return report + caveats(region.caveats)


def _stocking(dynamics: Dynamics) -> list[Paragraph]:
    """That a species is present says little, if it is put back all the time."""
    stocked = [str(name) for name, is_so in zip(Species, dynamics.stocked, strict=True) if is_so]
    if not stocked:
        return []
    return [Caution(f"The {listed(stocked)} are stocked, so they never count as lost.")]


def outlook_report(outlook: Outlook) -> list[str]:
    """The doubts about a stable region whose cells do not all last; nothing if they do."""
    if outlook.refusal:
        return [refusal_sentence(outlook.refusal)]
    cause, length = CAUSES[outlook.lead_up], RUN_LENGTHS[outlook.clock]
    followed = clock_words.length(outlook.followed, outlook.clock)
    if outlook.all_lost:
        return [
            f"That region is only {PASSING_STAGES[outlook.lead_up]}: in a longer run every cell "
            f"sampled from it is lost{cause}. Raise {length} to see it go."
        ]
    if outlook.none_lasts:
        return [
            f"That region seems to be only {PASSING_STAGES[outlook.lead_up]}: after "
            f"{followed} no cell sampled from it has settled{cause}."
        ]
    sentences = []
    if outlook.some_lost:
        sentences.append(
            f"In a longer run about {outlook.lost:.0%} of the persisting cells are lost{cause}; "
            f"raise {length}."
        )
    if outlook.some_open:
        share = f"About {outlook.drifting + outlook.undecided:.0%} of the persisting cells have"
        if outlook.none_settles:
            share = "The rest have" if outlook.some_lost else "The persisting cells have"
        sentences.append(f"{share} not settled after {followed}, and may not last.")
    return sentences


def resilience_report(found: Resilience) -> list[Paragraph]:
    """Coexistence comes first, or the lack of it."""
    report: list[Paragraph] = [Answer(coexistence_answer(found)), *map(Answer, _rivals(found))]
    point = found.coexistence
    if point and point.clock is Clock.DAYS and point.kind is Stability.NEUTRAL:
        report.append("That is for the smallest disturbances. ATTRACTOR follows a larger one.")
    if found.has_stable_region:
        report += _shocks(found)
    elif found.nearby:
        report.append(Caution(_nothing_persists(found.nearby)))
    for other in found.points:
        if other is not point:
            report.append(_described(other))
        if found.ratio_decides and not (other.ano or other.p):
            report.append(RATIO_DECIDES)
    return report + caveats(found.caveats)


def _rivals(found: Resilience) -> list[str]:
    """The other places at which the populations may settle, in the box or beyond it."""
    if not found.coexistence:
        return []
    sentences = []
    if (count := sum(point.has_both for point in found.points)) > 1:
        sentences.append(f"That is the most stable of {count} coexistence points in the box.")
    for point in found.points:
        if point.has_both and point.kind is Stability.STABLE and point is not found.coexistence:
            sentences.append(f"The one at {_place(point)} is stable too.")
    for point in found.outside:
        if point.has_both or (point.kind is Stability.STABLE and point.ano):
            sentences.append(
                f"Outside the box there is another equilibrium, at {_place(point)}: "
                f"{reading(point)}."
            )
    return sentences


def coexistence_answer(found: Resilience) -> str:
    if found.coexistence:
        return _described(found.coexistence)
    if outside := coexistence_point(found.outside):
        return (
            "There is no coexistence point in the box, but there is one at "
            f"{_place(outside)}: widen the box."
        )
    if found.too_rare:
        return f"There is a coexistence point at {_place(found.too_rare)}, {_below(found)}."
    reach = f"up to ANO = {rounded(found.reach)}"
    if found.reach > found.space.ANOBOX[1]:
        return f"There is no coexistence point in the box, or beyond it {reach}."
    return f"There is no coexistence point {reach}."


def _below(found: Resilience | Isoclines) -> str:
    return f"but a population below EXTNCT = {rounded(float(found.dynamics.floor))} dies out"


def _shocks(found: Resilience) -> list[Paragraph]:
    clock = found.dynamics.clock
    report: list[Paragraph] = [_shock(each, found.smallest_shock(each)) for each in Species]
    judged = f"That is judged after {_one_run(found.space, clock)}."
    if found.smaller_are_fatal:
        report.append(
            f"{judged} Smaller changes are fatal in a longer run; raise {RUN_LENGTHS[clock]}."
        )
    elif found.nearby and found.nearby.none_settles:
        report.append(
            f"{judged} Populations near the point have not settled after "
            f"{clock_words.amount(found.nearby.followed, clock)}, and may not last."
        )
    return report


def _nothing_persists(nearby: Outlook) -> str:
    cause, followed = CAUSES[nearby.lead_up], clock_words.length(nearby.followed, nearby.clock)
    if nearby.all_lost:
        return (
            "There is no stable region round the coexistence point: every start tried near it is "
            f"lost{cause}. So there is no fatal shock to give."
        )
    return (
        "No stable region was found round the coexistence point: no start tried near it has "
        f"settled after {followed}{cause}. So no fatal shock is given."
    )


def isoclines_report(found: Isoclines) -> list[Paragraph]:
    answers = []
    for name, isocline in (("prey", found.prey), ("predator", found.predators)):
        if not isocline.branches:
            grows = "increases everywhere" if isocline.grows_somewhere else "increases nowhere"
            answers.append(f"The {name} {grows} in the box, so it has no isocline there.")
    if found.crossings:
        places = ", and at ".join(_place(point) for point in found.crossings)
        meaning = "where neither population changes"
        if any(point.too_rare for point in found.crossings):
            meaning = f"where births balance deaths, {_below(found)}"
        answers.append(f"The isoclines cross at {places}, {meaning}.")
    elif not answers:
        answers.append("The isoclines do not cross in the box, so it has no coexistence point.")
    report: list[Paragraph] = [*map(Answer, answers)]
    if found.dynamics.size > RESTING:
        report.append("The prey in diapause are taken to be as many as at an equilibrium.")
    return report + caveats(found.caveats)


def _place(point: Equilibrium) -> str:
    return f"ANO = {rounded(point.ano)}, P = {rounded(point.p)}"


def reading(point: Equilibrium) -> str:
    """What populations near the point do, in the textbook's words."""
    if point.period:
        shape = f"{point.kind} spiral"
        if point.kind is Stability.SADDLE:
            shape = "unstable spiral (a saddle-focus)"
        if point.clock is Clock.GENERATIONS:
            return f"{shape}, period about {point.period:.1f} generations"
        if point.kind is Stability.NEUTRAL:
            shape = "neutral centre"
        return f"{shape}, period about {rounded(float(f'{point.period:.3g}'))} days"
    shape = {
        Stability.STABLE: "stable node",
        Stability.NEUTRAL: "neutral",
        Stability.SADDLE: "saddle (unstable)",
        Stability.UNSTABLE: "unstable node",
    }[point.kind]
    return f"{shape}, overshooting in alternate generations" if point.overshoots else shape


def _described(point: Equilibrium) -> str:
    name = "No animals"
    if point.has_both:
        name = "Coexistence"
    elif point.p:
        name = "Stocked predators alone"
    elif point.ano:
        name = "Prey alone"
    place = f"ANO = {rounded(point.ano, 7)}, P = {rounded(point.p, 7)}"
    if point.dichl:
        place += f", DICHL = {rounded(point.dichl, 7)}"
    # A complex pair is written once.
    eigenvalues = ", ".join(_eigenvalue(value) for value in point.eigenvalues if value.imag >= 0)
    if point.clock is Clock.DAYS:
        return f"{name} at {place}: {reading(point)}. Eigenvalues {eigenvalues} per day."
    modulus = rounded(point.modulus, 4)
    if modulus == "1" and point.kind is not Stability.NEUTRAL:  # show which side of 1 it is on
        modulus = rounded(point.modulus, 8)
    return f"{name} at {place}: {reading(point)}. Eigenvalues {eigenvalues} (modulus {modulus})."


def _eigenvalue(value: complex) -> str:
    real = rounded(value.real + 0.0, 4)  # adding 0 turns -0 into 0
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
