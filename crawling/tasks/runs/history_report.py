"""What is said after RUN 5: what became of the populations, and what would in a longer run."""

from crawling.analysis.longrun.attractor import Regime, Trend
from crawling.analysis.longrun.endings import Extinction, LeadUp, Species
from crawling.analysis.longrun.history import Future, History, Movement
from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.refusals import Refusal
from crawling.basics.text import rounded
from crawling.dynamics.interface import Clock, Dynamics, Fate
from crawling.tasks.cautions import UNTREATED_AHEAD
from crawling.tasks.clock_words import length, moment, when
from crawling.tasks.layout import Answer, Caution, Paragraph
from crawling.tasks.phase.report import refusal_sentence, step_caution

LONG_ENOUGH = 20  # generations; fewer may hold only a part of one swing
CLEAR_MOVE = 0.01  # as a share of the density
SMOOTHED_AHEAD = "The ragged response was smoothed to look ahead, so that may be a little out."
SMOOTHED_THROUGHOUT = "The response is ragged, so it was smoothed for continuous time."
NO_PREY_LEFT = "The predator has no prey left."  # its adults may live on for any time
NAMES = {Species.PREY: "prey", Species.PREDATORS: "predator"}
LEAD_UPS = {
    LeadUp.GROWING_SWINGS: "the swings grow until the {name}",
    LeadUp.PREDATOR_DECLINE: "the {name} dwindles, and",
    LeadUp.PREY_DECLINE: "the {name} dwindles, and",
}
TRENDS = {
    Trend.NONE: "",
    Trend.SWINGS_GROWING: ", with the swings still growing",
    Trend.SWINGS_FADING: ", with the swings still shrinking",
    Trend.PREDATOR_FALLING: ", with the predator still declining",
    Trend.PREY_FALLING: ", with the prey still declining",
    Trend.RISING: ", with a population still rising",
    Trend.PASSING_CHAOS: ", with erratic swings that may not last",
}


def history_report(history: History, seed: int) -> list[Paragraph]:
    seen, brief = " ".join(_seen(history)), " ".join(_in_brief(history))
    report: list[Paragraph] = [Answer(seen, brief="" if brief == seen else brief)]
    in_days = history.dynamics.clock is Clock.DAYS
    if isinstance(history.future, Refusal):
        report.append(Caution(refusal_sentence(history.future)))
    elif history.future and not history.future.reached:
        report.append(" ".join(_foreseen(history, history.future)))
        if history.caveats.treatments:
            report.append(Caution(UNTREATED_AHEAD))
        if history.caveats.smoothed and not in_days:
            report.append(Caution(SMOOTHED_AHEAD))
    if history.caveats.smoothed and in_days:
        report.append(Caution(SMOOTHED_THROUGHOUT))
    if history.caveats.coarse_step:
        report.append(Caution(step_caution(history.caveats.coarse_step)))
    if history.caveats.noise:
        luck = f"good and bad {'days' if in_days else 'years'}, from SEED = {seed}"
        report.append(Caution(f"That is one history of {luck}. RISK follows many."))
    return report


def _in_brief(history: History) -> list[str]:
    """The verdict and the long run together, without the densities that are only passed through."""
    future = history.future
    if not isinstance(future, Future):
        return _seen(history)
    foreseen = [] if future.reached else _foreseen(history, future)
    if history.fate is not Fate.BOTH or history.extinctions or future.attractor.balanced:
        return [*_seen(history), *foreseen]
    both = f"Both species {_lasting(history)}"
    if future.extinctions and future.attractor.fate is not Fate.UNBOUNDED:
        clock = history.dynamics.clock
        losses = " and ".join(_loss_in_brief(each, clock) for each in future.extinctions)
        return [f"{both}, but {losses}."]
    if foreseen:
        return [f"{both}.", *foreseen]
    if future.attractor.regime is Regime.STEADY:
        prey, predators = rounded(history.prey, 4), rounded(history.predators, 4)
        return [f"{both}, steady at ANO = {prey} and P = {predators}."]
    return [f"{both}, with the prey {_movement(history)}."]


def _loss_in_brief(loss: Extinction, clock: Clock) -> str:
    clause = f"the {NAMES[loss.species]} dies out {when(loss.time, clock)}"
    if loss.would_recover:
        return f"{clause} (only because of EXTNCT)"
    if loss.underflow:
        return f"{clause} (too rare to compute)"
    return f"{clause} (below EXTNCT)" if loss.below_threshold else clause


def _lasting(history: History) -> str:
    """Those that are known not to last are never said to persist."""
    clock = history.dynamics.clock
    if history.extinctions:  # a species can only have been put back
        return f"are present {when(history.length, clock)}"
    if history.is_passing:
        return f"are still there {when(history.length, clock)}"
    return f"persist to {moment(history.length, clock)}"


def _seen(history: History) -> list[str]:
    sentences = loss_sentences(history.extinctions, history.lead_up, history.dynamics)
    clock = history.dynamics.clock
    if history.fate is Fate.BOTH:
        sentences.append(
            f"Both species {_lasting(history)}, at ANO = {rounded(history.prey)} and "
            f"P = {rounded(history.predators)}, with the prey {_movement(history)}."
        )
    elif history.fate is Fate.PREY:
        lasting = f"is there {when(history.length, clock)}" if history.is_passing else "persists"
        sentences.append(f"The prey {lasting}, {_movement(history)}.")
    elif history.fate is Fate.UNBOUNDED:
        sentences.append(_unbounded(history))
    elif history.fate is Fate.PREDATORS:
        sentences.append(
            f"Only the stocked predators are left, at P = {rounded(history.predators)}."
        )
    elif history.predators > 0:
        sentences.append(NO_PREY_LEFT)
    return sentences


def loss_sentences(extinctions: list[Extinction], lead_up: LeadUp, dynamics: Dynamics) -> list[str]:
    """A sentence for each extinction. `lead_up` is what led up to the first."""
    return [_sentence(clause) for clause in loss_clauses(extinctions, lead_up, dynamics)]


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def loss_clauses(extinctions: list[Extinction], lead_up: LeadUp, dynamics: Dynamics) -> list[str]:
    clauses = []
    for extinction in extinctions:
        name = NAMES[extinction.species]
        if extinction.time == 0 and not extinction.below_threshold:
            may_be_killed = extinction.species is Species.PREY and dynamics.caveats().treatments
            clause = "no prey is left at" if may_be_killed else f"there is no {name} from"
            clauses.append(f"{clause} the start")
            continue
        subject = LEAD_UPS.get(LeadUp.OTHER if clauses else lead_up, "the {name}")
        clause = f"{subject.format(name=name)} dies out {when(extinction.time, dynamics.clock)}"
        if extinction.underflow:
            clause += ", in that it is too rare to compute"
        if extinction.below_threshold:
            threshold = rounded(float(dynamics.floor))
            clause += f", when it falls below EXTNCT = {threshold} /m²"
        if extinction.would_recover:
            clause += " (with no such threshold it would recover)"
        clauses.append(clause)
    return clauses


def _movement(history: History) -> str:
    if history.movement is Movement.STEADY:
        return f"steady{' for now' if _moves_on(history) else ''} at {rounded(history.prey, 4)} /m²"
    if history.movement is Movement.SWINGING:
        swinging = f"swinging {_between(history.prey_range)}"
        clock = history.dynamics.clock
        if history.watched < LONG_ENOUGH or clock is Clock.DAYS:
            return f"{swinging} in the last {length(history.watched, clock)}"
        return swinging
    return "still rising" if history.movement is Movement.RISING else "still falling"


def _moves_on(history: History) -> bool:
    """Whether the prey are known to leave the density at which the run ended."""
    if not isinstance(history.future, Future):
        return False
    extremes = history.future.attractor.prey_range
    return any(abs(each - history.prey) > CLEAR_MOVE * history.prey for each in extremes)


def _between(prey_range: tuple[float, float]) -> str:
    low, high = prey_range
    return f"between {rounded(low, 4)} and {rounded(high, 4)} /m²"


def _unbounded(history: History) -> str:
    end = when(history.length, history.dynamics.clock)
    if history.passed_model_limit:
        return (
            f"The prey passes {rounded(history.dynamics.ceiling)} /m² "
            f"{end}. That is the most that {history.dynamics.name} takes, so "
            "it counts as unbounded and the run ends."
        )
    species = "predator" if history.predators > DENSITY_LIMIT else "prey"
    grows = "then grows" if any(each.time for each in history.extinctions) else "grows"
    return (
        f"The {species} population {grows} without bound: it passes {DENSITY_LIMIT:g} /m² "
        f"{end}, and the run ends."
    )


def _foreseen(history: History, future: Future) -> list[str]:
    found = future.attractor
    clauses = loss_clauses(future.extinctions, future.lead_up, history.dynamics)
    if found.fate is Fate.UNBOUNDED:
        species = "predator" if found.predators[0] > DENSITY_LIMIT else "prey"
        grows = "grows without bound"
        if species == "prey" and found.prey[0] <= DENSITY_LIMIT:
            grows = f"passes {rounded(history.dynamics.ceiling)} /m², the model's limit"
        clauses.append(f"the {species} then {grows}" if clauses else f"the {species} {grows}")
    if clauses:
        first, *others = clauses
        return [f"That does not last: in a longer run {first}.", *map(_sentence, others)]
    if found.lasting:
        return [_regime(history, future)]
    return [
        f"The long run is still undecided at {moment(future.followed, found.clock)}"
        f"{TRENDS[found.trend]}. ATTRACTOR looks further."
    ]


def _regime(history: History, future: Future) -> str:
    found = future.attractor
    cycle = f"cycle of {length(found.period, found.clock)}"
    if found.balanced:
        held = "state" if found.regime is Regime.STEADY else cycle
        return f"That is exactly on an unstable {held}, which the least disturbance would end."
    if found.regime is Regime.STEADY:
        settles = f"the prey settles at ANO = {rounded(found.prey[0], 4)}"
        if found.fate is Fate.PREDATORS:
            settles = f"the predators settle at P = {rounded(found.predators[0], 4)}"
        elif found.fate is Fate.BOTH:
            settles = (
                f"the populations settle at ANO = {rounded(found.prey[0], 4)} and "
                f"P = {rounded(found.predators[0], 4)}"
            )
        if history.movement is Movement.SWINGING:
            return f"In a longer run the swings die down, and {settles}."
        return f"In a longer run {settles}."
    prey = f"with the prey {_between(found.prey_range)}"
    if found.regime is Regime.CHAOS:
        exponent = f"Lyapunov exponent {found.lyap:.2g}"
        return f"Followed to generation {future.followed}, it is chaos ({exponent}), {prey}."
    if found.neutral and found.clock is Clock.DAYS:
        return f"It is a neutral {cycle}, {prey}: the start sets its size."
    if found.neutral:
        return f"The swings neither grow nor die down, {prey}; their size is set by the start."
    if found.regime is Regime.CYCLE:
        return f"In the long run there is a lasting {cycle}, {prey}."
    return f"In the long run there is a lasting cycle that never quite repeats, {prey}."
