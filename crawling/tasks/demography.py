"""DEMOGRAPHY: from what an ecologist knows of two species to the commands that set it."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from crawling.analysis.phase.equilibria import coexistence_point, equilibria
from crawling.basics.declare import Uncertainty
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.refusals import Refusal, unless_refused
from crawling.basics.text import exactly, number, plain, rounded
from crawling.common.block import Block
from crawling.common.variables import DEFAULTS, INPUTS
from crawling.tasks.box import box_for

SWING = 2.5  # times a density at equilibrium, which leaves room for a cycle about it
DIGITS = 10  # of a value in a command
BETWEEN_ENDS = r"\s+to\s+|\s*\.\.\.?\s*|(?<=[0-9.])\s*-\s*|\s+"
PER_DAY = r"\s*(?:/|per\s+)(?:day|d)$"


@dataclass(frozen=True, kw_only=True)
class Trait:
    """One thing that is asked, and the input that it decides."""

    question: str
    name: str  # of the input
    to_input: Callable[[float], float] = float
    from_input: Callable[[float], float] = float
    takes: str = "a density of 0 or more"
    least: float = 0.0  # of an answer
    # The input is a constant over the answer. A range that is even in the logarithm of one is then
    # even in that of the other, so it means the same in both.
    reciprocal: bool = False
    by_ratio: bool = False  # the middle of a range is the geometric mean


def _over(constant: float, question: str, name: str, takes: str) -> Trait:
    def divide(value: float) -> float:
        return constant / value if value else math.inf

    return Trait(
        question=question,
        name=name,
        to_input=divide,
        from_input=divide,
        takes=takes,
        reciprocal=True,
        by_ratio=True,
    )


DAYS = "a number of days above 0"
CAPACITY = Trait(
    question="Prey per m² that the habitat holds with no predator",
    name="KCAP",
    takes="a density above 0, or INF",
)
YIELD = _over(1, "Prey killed for each young predator that grows up", "SPR", "a number above 0")
STARTS = (
    Trait(question="Prey per m² at the start", name="TANO"),
    Trait(question="Predators per m² at the start", name="P"),
)
TRAITS = {
    "SEASONAL": (
        Trait(
            question="Factor by which uncrowded prey multiply in a generation",
            name="RMAX",
            to_input=math.log,
            from_input=math.exp,
            takes="a factor of 1 or more, such as 2 if they double",
            least=1,
            by_ratio=True,
        ),
        CAPACITY,
        YIELD,
        Trait(question="Days for which a predator hunts in one season", name="TAG", takes=DAYS),
        # An adult that lives on with the chance s hunts in 1 + s + s² + ... = 1/(1 − s) seasons.
        Trait(
            question="Seasons that an adult predator lives, on average (1 if it dies after one)",
            name="PSURV",
            to_input=lambda seasons: 1 - 1 / seasons,
            from_input=lambda survival: 1 / (1 - survival) if survival < 1 else math.inf,
            takes="1 season or more",
            least=1,
        ),
        *STARTS,
    ),
    "CONTINUOUS": (
        _over(
            math.log(2),
            "Days in which uncrowded prey double (or their rate, as 0.2/day)",
            "RGROW",
            DAYS,
        ),
        CAPACITY,
        YIELD,
        _over(1, "Days that a predator lives, on average", "PDIE", DAYS),
        *STARTS,
    ),
}
# Beverton–Holt or logistic growth, so that the prey multiply just as the answers say; and the exact
# season, in which they run down as FIT takes them to in a trial
EQUATIONS = {
    "SEASONAL": ["SET REPRO = 1", "SET GROWTH = BEVERTON", "SET STEP = 0"],
    "CONTINUOUS": [],
}
TURNED_OFF = {"SEASONAL": ("NSURV", "DIAP"), "CONTINUOUS": ("THETA", "ALLEE")}


@dataclass(frozen=True, kw_only=True)
class Known:
    """An answer, in terms of the input."""

    value: float
    within: Uncertainty | None = None


def read_answer(trait: Trait, text: str) -> Known:
    """A number, or a range such as "100 to 300", whose middle becomes the value."""
    typed = plain(text).strip()
    bare = re.sub(PER_DAY, "", typed, flags=re.IGNORECASE)
    if bare != typed and trait.name in ("RGROW", "PDIE"):
        trait = Trait(question=trait.question, name=trait.name, takes="a rate of 0 or more")
        typed = bare
    words = re.split(BETWEEN_ENDS, typed, flags=re.IGNORECASE)
    if len(words) > 2:
        raise CrawlingError(f"answer with a number, or a range such as 2 to 5, not {quoted(text)}")
    ends = sorted({number(word) for word in words})
    values = [_as_input(trait, end) for end in ends]
    if len(set(values)) == 1:
        return Known(value=values[0])
    if math.isinf(ends[1]):
        raise CrawlingError("a range needs two finite ends")
    middle = math.sqrt(math.prod(ends)) if trait.by_ratio else sum(ends) / 2
    within = Uncertainty(low=min(values), high=max(values), log=trait.reciprocal)
    return Known(value=_as_input(trait, middle), within=within)


def _as_input(trait: Trait, answer: float) -> float:
    value = trait.to_input(answer) if answer >= trait.least else math.nan
    if value not in INPUTS[trait.name].range or (trait.takes == DAYS and not answer):
        raise CrawlingError(f"answer with {trait.takes}, not {rounded(answer)}")
    return float(rounded(value, DIGITS))


def as_answer(trait: Trait, block: Block) -> str:
    """What the block holds now, in the question's terms."""
    within = block.uncertain.get(trait.name)
    values = [within.low, within.high] if within else [block.inputs[trait.name]]
    return " to ".join(rounded(answer, 4) for answer in sorted(map(trait.from_input, values)))


def commands_for(block: Block, breed: str, answers: Mapping[str, Known]) -> list[str]:
    """The lines that give the block these answers. An input with no answer is left as it is."""
    lines = [f"SET BREED = {breed}", *EQUATIONS[breed]]
    for name in TURNED_OFF[breed]:
        if block.inputs[name] != DEFAULTS[name]:
            lines.append(f"SET {name} = {DEFAULTS[name]:g}")
        if name in block.uncertain:
            lines.append(f"UNCERTAIN {name} OFF")
    for name, known in answers.items():
        lines.append(f"SET {name} = {exactly(known.value)}")
        if known.within:
            lines.append(known.within.command(name))
        elif name in block.uncertain:
            lines.append(f"UNCERTAIN {name} OFF")
    return lines


def box_commands(block: Block) -> list[str]:
    """The lines that put the start, the prey's capacity and the coexistence point in the box."""
    inputs = block.inputs
    prey = max(inputs["TANO"], inputs["KCAP"] if inputs["KCAP"] < math.inf else 0)
    predators = inputs["P"]
    wide = block.copy()
    wide.inputs |= box_for(block, prey=prey, predators=predators)
    points = unless_refused(lambda: equilibria(wide.setup().dynamics, wide.setup().space))
    if not isinstance(points, Refusal) and (point := coexistence_point(points)):
        predators = max(predators, SWING * point.p)
        prey = prey if inputs["KCAP"] < math.inf else max(prey, SWING * point.ano)
    sides = box_for(block, prey=prey, predators=predators)
    return [f"SET {name} = 0, {exactly(top)}" for name, (_, top) in sides.items()]
