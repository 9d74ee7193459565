"""The inputs that TUNE turns. Each has a ladder of round values, so a nudge can be taken back."""

import math
from dataclasses import dataclass, replace

from crawling.basics.declare import Variable
from crawling.basics.errors import CrawlingError
from crawling.basics.text import rounded
from crawling.common.block import Block
from crawling.common.subscripts import label, reference
from crawling.common.values import is_switch, takes_words
from crawling.common.variables import INPUTS, why_ignored
from crawling.graphs.kinds import Kind
from crawling.tasks.legends import bears

FINE = 0.05  # the share by which one notch changes a value
COARSE = 8  # notches in a step with Shift: about half as much again
REACH = 300  # notches each way: over a millionfold
LEAST_STEP = 0.01  # of a share, or away from 0
BELOW_INFINITY = 20.0  # the first finite value, or else so many times the prey density
MOST_KNOBS, MOST_OFFERED = 8, 5

# What matters most to each scope of graph. FEEDING stands for the model's own first inputs.
FEEDING = "FEEDING"
USUAL = {
    "feeding": (FEEDING, "TANO"),
    "response": (FEEDING, "CI", "MI"),
    "season": (FEEDING, "AK", "TAG", "CI", "MI"),
    "populations": ("KCAP", "RMAX", "RGROW", "AK", "SPR", "PDIE", "CI", "MI", FEEDING, "MAXCH"),
}
# Other models offer the inputs that their dialog asks for.
OF_MODEL = {
    "HOLLING": ("VR", "AD", "W", "HK"),
    "HENSON": ("FM", "IM", "ASWEPT", "MP", "RATE", "RDENS"),
}
OF_THE_PREY = ("RMAX", "RGROW", "KCAP", "THETA", "MAXCH", "OPTNO", "PRATE", "TANO")


@dataclass(frozen=True, kw_only=True)
class Knob:
    variable: Variable
    label: str  # such as AD or V(1,2)
    ladder: list[float]  # rising
    start: int  # the notch at which it began
    at: int

    @property
    def value(self) -> float:
        return self.ladder[self.at]

    @property
    def setting(self) -> str:
        return f"{self.label} = {rounded(self.value)}"

    def turned_to(self, notch: int) -> "Knob":
        return replace(self, at=min(max(notch, 0), len(self.ladder) - 1))


def knobs_for(names: list[str], block: Block, kind: Kind) -> list[Knob]:
    """The inputs that are named, or with no names the few that matter most to this graph."""
    knobs = [_knob(name, block, kind) for name in names or _usual_names(block, kind)]
    knobs = list({knob.label: knob for knob in knobs}.values())
    if not knobs:
        raise CrawlingError("name the inputs to turn, as in TUNE SA TH")
    if len(knobs) > MOST_KNOBS:
        raise CrawlingError(f"TUNE takes at most {MOST_KNOBS} inputs")
    return knobs


def _usual_names(block: Block, kind: Kind) -> list[str]:
    assert kind.scope
    own = OF_MODEL.get(block.model.name, block.model.asks)
    names = [each for name in USUAL[kind.scope] for each in (own if name == FEEDING else [name])]
    if kind.scope == "populations" and not block.inputs["P"]:
        names = list(OF_THE_PREY)
    if kind.scope == "season" and kind.x_input == "P":
        names = [*names[:3], "TANO", *names[3:]]
    offered = [
        _first_of(INPUTS[name])
        for name in names
        if not (takes_words(INPUTS[name]) or is_switch(INPUTS[name]))
        and bears(INPUTS[name], block.inputs, kind=kind, is_run=True)
    ]
    return offered[:MOST_OFFERED]


def _knob(name: str, block: Block, kind: Kind) -> Knob:
    ref = reference(name)
    variable = ref.variable
    if variable.is_result:
        raise CrawlingError(f"TUNE takes inputs, and {variable.name} is worked out by the program")
    if takes_words(variable):
        raise CrawlingError(f"TUNE turns numbers, and {variable.name} is a word; SET it instead")
    if variable.name == "PACE" or not bears(variable, block.inputs, kind=kind, is_run=True):
        why = why_ignored(variable, block.inputs)
        raise CrawlingError(why or f"{variable.name} has no effect on this graph")
    values = block.read(ref)
    if len(values) != 1:
        raise CrawlingError(f"TUNE takes one element of an array, such as {_first_of(variable)}")
    ((element, value),) = values.items()
    ladder = _ladder(variable, float(value), block)
    at = ladder.index(float(value))
    return Knob(variable=variable, label=label(variable, element), ladder=ladder, start=at, at=at)


def _first_of(variable: Variable) -> str:
    """The label of an array's first element, or else just the name."""
    return label(variable, (1,) * len(variable.shape))


def _ladder(variable: Variable, start: float, block: Block) -> list[float]:
    """The values that the variable allows, among which `start` is exactly as it was."""
    allowed, notches = variable.range, range(-REACH, REACH + 1)
    if is_switch(variable):
        return sorted([start, 0.0 if start > 0 else 1.0])
    if variable.name == "SEED":
        rungs = [start + notch for notch in notches]
    elif allowed.high <= 1 and not 0 < start < FINE:
        rungs = [round(max(start, 0) + notch * LEAST_STEP, 4) for notch in notches]
    elif math.isinf(start):
        is_density = variable.unit == "/m²"
        highest = BELOW_INFINITY * (block.inputs["TANO"] or 1 if is_density else 1)
        rungs = [_round(highest / (1 + FINE) ** notch) for notch in range(REACH)]
    elif start > 0:
        rungs = [_round(start * (1 + FINE) ** notch) for notch in notches if notch]
    else:  # even steps at first, which then grow
        step = FINE * abs(start) or LEAST_STEP * _usual_size(variable, block)
        gaps = [step * ((1 + FINE) ** notch - 1) / FINE for notch in range(1, REACH)]
        rungs = [_round(start + sign * gap) for gap in gaps for sign in (-1, 1)]
    if allowed.whole:
        rungs = [float(round(rung)) for rung in rungs]
    ends = [end for end in (allowed.low, allowed.high) if end in (0, 1)]
    return sorted({start, *(rung for rung in (*rungs, *ends, *allowed.also) if rung in allowed)})


def _usual_size(variable: Variable, block: Block) -> float:
    """For an input that is 0, and so gives no scale of its own."""
    if variable.unit != "/m²":
        return 1.0
    return block.inputs["P" if "predator" in variable.meaning else "TANO"] or 1.0


def _round(value: float) -> float:
    return float(f"{value:.3g}")
