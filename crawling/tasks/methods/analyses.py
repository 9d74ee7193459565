"""What each command did with the model, from the step that a graph keeps of it."""

from collections.abc import Callable
from dataclasses import dataclass

from crawling.basics.declare import Uncertainty
from crawling.basics.text import listed, rounded, words
from crawling.common.block import Block
from crawling.graphs.graph import Step
from crawling.options import OPTIONS
from crawling.tasks.methods.system import in_general, value_of, values_of
from crawling.tasks.risk.uncertain import why_idle


@dataclass(frozen=True, kw_only=True)
class Done:
    """One step of a graph, taken apart."""

    step: Step
    block: Block
    command: str
    arguments: list[str]  # without FIT, ADD and NEW
    ranges: dict[str, Uncertainty]  # that were drawn from
    draws_from_fit: bool
    varied: tuple[str, ...]  # the inputs that had no one value

    def is_on(self, name: str) -> bool:
        return bool(self.block.inputs[name])

    @property
    def in_days(self) -> bool:
        return bool(self.block.inputs["BREED"] == "CONTINUOUS")

    @property
    def length(self) -> str:
        inputs = self.block.inputs
        if ("NDAYS" if self.in_days else "NGEN") in self.varied:
            return "the whole run"
        return (
            f"{rounded(inputs['NDAYS'])} days" if self.in_days else f"{inputs['NGEN']} generations"
        )

    @property
    def start(self) -> str:
        names = ["TANO", "P", *(["DICHL"] if self.block.inputs["DICHL"] else [])]
        values = values_of(self.block, names, self.varied)
        return f" from {values}" if values else ""


def taken_apart(step: Step) -> Done:
    command, *rest = words(step.command)
    draws_from_fit = command == "RISK" and rest[:1] == ["FIT"]
    arguments = [word for word in rest if word not in ("FIT", "ADD", "NEW")]
    block, varied = Block.of(step.inputs), arguments[:6:3] if command == "MAP" else []
    ranges = {}
    if command == "RISK":
        ranges = {name: span for name, span in step.uncertain.items() if not why_idle(block, name)}
    if command in ("SWEEP", "RISK"):
        varied = [*arguments[:1], *ranges]
    return Done(
        step=step,
        block=in_general(block, varied),
        ranges={name: span for name, span in ranges.items() if name not in arguments[:1]},
        command=command,
        arguments=arguments,
        draws_from_fit=draws_from_fit,
        varied=tuple(varied),
    )


def _run(done: Done) -> list[str]:
    inputs, option = done.block.inputs, OPTIONS[int(done.arguments[0])]
    if not option.bounds:
        followed = f"The populations were followed for {done.length}{done.start}."
        return [followed, *_floor(done), *_noise(done), *_treatments(done)]
    if "REFINE" in done.arguments:
        return ["More points were then added to the curve."]
    low, high = (rounded(inputs[name]) for name in option.bounds)
    y = option.y if inputs["YVAR"] == "AUTO" else inputs["YVAR"]
    held = [*option.held, *(["SPR"] if y == "PROG" else [])]
    if not held and (inputs["INTERFERE"] != "NONE" or _sees_predators(done.block)):
        held = ["P"]
    species = "prey" if option.x == "ANO" else "predator"
    return [
        f"The result {y} was computed at {inputs['NPTS']} {species} densities from {low} to {high} "
        f"/m²{f', with {values_of(done.block, held)}' if held else ''}."
    ]


def _sees_predators(block: Block) -> bool:
    return block.model.sees_predators(block.model.record(block.inputs))


def _floor(done: Done) -> list[str]:
    if not done.block.inputs["EXTNCT"] or "EXTNCT" in done.varied:
        return []
    stocked = ", unless it was stocked" if done.is_on("NADD") or done.is_on("PADD") else ""
    return [f"A species below {value_of(done.block, 'EXTNCT')} was taken as extinct{stocked}."]


def _noise(done: Done) -> list[str]:
    if not (done.is_on("NOISE") or done.is_on("PNOISE")):
        return []
    when = "Once a day" if done.in_days else "In each generation"
    what = "densities" if done.in_days else "progeny"
    return [
        f"{when}, independent normal deviates were added to the logarithms of the prey's and the "
        f"predators' {what}, with the standard deviations NOISE and PNOISE "
        f"({values_of(done.block, ['NOISE', 'PNOISE', 'SEED'], done.varied)})."
    ]


def _treatments(done: Done) -> list[str]:
    doses = ("NKILL", "PKILL", "RELEASE")
    if not done.is_on("TIMES"):
        return []
    values = values_of(done.block, ["TIMES", "FIRST", "EVERY", "TRIGGER", *doses], done.varied)
    return [
        f"There were TIMES visits, the first at FIRST and then EVERY so many "
        f"{'days' if done.in_days else 'generations'}. At each, if the prey were at least TRIGGER, "
        "the shares NKILL of the prey and PKILL of the predators were killed, and then RELEASE "
        f"predators were added ({values})."
    ]


def _undisturbed(done: Done) -> list[str]:
    inputs = done.block.inputs
    left_out = ["noise"] if inputs["NOISE"] or inputs["PNOISE"] else []
    left_out += ["treatments"] if inputs["TIMES"] else []
    return [f"This analysis left out the {listed(left_out)}."] if left_out else []


def _box(done: Done) -> str:
    prey, predators = (" to ".join(map(rounded, done.block.inputs[n])) for n in ("ANOBOX", "PBOX"))
    return f"{prey} prey and {predators} predators /m²"


def _boundary(done: Done) -> list[str]:
    side = done.block.inputs["NGRID"]
    sentences = [
        f"The stable region, from which both species last {done.length}, was mapped on a grid of "
        f"{side} by {side} cells, over {_box(done)}."
    ]
    return [*sentences, *_floor(done), *_undisturbed(done)]


def _equilibrium(done: Done) -> list[str]:
    test = "a negative real part" if done.in_days else "a modulus below 1"
    return [
        "Equilibria were found numerically. One was called stable if every eigenvalue of its "
        f"Jacobian, taken by central differences, had {test}.",
        *_undisturbed(done),
    ]


def _isoclines(done: Done) -> list[str]:
    return [
        "The isoclines, on which a population neither grows nor declines, were found on a grid "
        f"over {_box(done)} and narrowed down by bisection.",
        *_undisturbed(done),
    ]


def _long_run(done: Done) -> list[str]:
    """ATTRACTOR, SWEEP and MAP differ only in the values at which they look."""
    at = ""
    if done.command == "SWEEP":
        name, low, high, *_ = done.arguments
        at = f", for values of {name} from {low} to {high}"
    elif done.command == "MAP":
        x, x_low, x_high, y, y_low, y_high, count = done.arguments
        at = f", on a grid of {count} by {count} values of {x} ({x_low} to {x_high}) and {y} "
        at += f"({y_low} to {y_high})"
    regimes = (
        "a steady state or a cycle, by their returns to a Poincaré section"
        if done.in_days
        else "a steady state, a cycle, quasiperiodic motion or chaos, by their returns and the "
        "largest Lyapunov exponent"
    )
    sentences = [
        f"The populations were followed{done.start}{at}.",
        f"Their long run was classed as an extinction, {regimes}.",
        "What no test had named within a limit of time was left undecided.",
    ]
    if done.command == "SWEEP" and done.block.inputs["P"]:
        sentences.append(
            f"At {done.arguments[3]} of those values, the stability of the coexistence point was "
            f"found from its eigenvalues, and the basin as the share of starts, over {_box(done)}, "
            f"from which both species lasted {done.length}."
        )
    return [*sentences, *_floor(done), *_undisturbed(done)]


def _risk(done: Done) -> list[str]:
    inputs = done.block.inputs
    drawn = [
        f"{label} from {rounded(span.low)} to {rounded(span.high)}"
        + (" on a log scale" if span.log else "")
        for label, span in done.ranges.items()
    ]
    is_random = bool(drawn or done.draws_from_fit or _noise(done))
    goal = "both species were there at the end"
    if inputs["ANOLIM"] < float("inf") or "ANOLIM" in done.varied:
        limit = "ANOLIM" if "ANOLIM" in done.varied else value_of(done.block, "ANOLIM")
        goal = f"the prey never passed {limit}"
    histories = f"{inputs['NRUNS']:,} histories were" if is_random else "one history was"
    seed = f" (seed {inputs['SEED']})" if is_random else ""
    sentences = [
        f"To find the chance that {goal}, {histories} followed for {done.length}{done.start}{seed}."
    ]
    if done.draws_from_fit:
        sentences.append(
            "Each history drew all the fitted inputs from one resample of the last fit. Where that "
            "fit had ranked several models, it first drew one by its weight."
        )
    if drawn:
        unless = ", unless fitted" if done.draws_from_fit else ""
        sentences.append(f"Each drew these, independently and uniformly{unless}: {listed(drawn)}.")
    sentences += [*_floor(done), *_noise(done), *_treatments(done)]
    if done.arguments:
        name, low, high, count = done.arguments
        sentences.append(
            f"This was done at {count} values of {name} from {low} to {high}"
            f"{', with the same random draws at each' if is_random else ''}. The values at which "
            f"the chance crosses {rounded(inputs['SURE'])} were narrowed down by bisection."
        )
    if is_random:
        sentences.append("The interval (Wilson 1927) is the error of the simulation alone.")
    if (drawn or done.draws_from_fit) and not done.arguments:
        sentences.append("Any ranking of the inputs is by their first-order indices (Sobol' 2001).")
    return sentences


def _trial(done: Done) -> list[str]:
    hours, *keys = done.arguments
    where = "which stayed constant"
    if keys:
        where = f"which fell with each kill in an arena of {keys[0].partition('=')[2]} m²"
    how = "at the steady rate A"
    if done.block.model.meals:
        how = f"one attack cycle after another, from the hunger {value_of(done.block, 'HINIT')}"
    return [
        f"One predator was followed for {hours} hours, {how}. The prey began at the density "
        f"{value_of(done.block, 'TANO')}, {where}."
    ]


def _draw(done: Done) -> list[str]:
    return [f"The graph shows {listed(done.arguments)}, at {value_of(done.block, 'TANO')}."]


def _observed(done: Done) -> list[str]:
    file = done.arguments[0].replace("\\", "/").rpartition("/")[2]
    return [f"The counts in {file} were drawn as they were read, and nothing was fitted to them."]


ANALYSES: dict[str, Callable[[Done], list[str]]] = {
    "RUN": _run,
    "TRIAL": _trial,
    "DRAW": _draw,
    "OBSERVED": _observed,
    "BOUNDARY": _boundary,
    "EQUILIBRIUM": _equilibrium,
    "ISOCLINES": _isoclines,
    "ATTRACTOR": _long_run,
    "SWEEP": _long_run,
    "MAP": _long_run,
    "RISK": _risk,
}
