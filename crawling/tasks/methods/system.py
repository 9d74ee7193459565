"""The model in sentences: the feeding, the season and the populations, with their values."""

import math
import re
from collections.abc import Collection, Iterable

from crawling.basics.declare import Scalar
from crawling.basics.text import listed, rounded
from crawling.common.block import Block
from crawling.common.listing import differences, labelled, name_in
from crawling.common.units import in_terms_of, per_of
from crawling.common.variables import DEFAULTS, INPUTS, OWNERS, why_ignored
from crawling.tasks.equations.job import INTERFERENCE, equations_of
from crawling.tasks.methods.references import CREDITS

MOST_LISTED = 10  # of a model's inputs; with more, only those that were changed are given
NO_SPECIAL_VALUE = 0.5


def value_of(block: Block, label: str, value: Scalar | None = None) -> str:
    """Such as "TH = 0.02 days". The value is the block's, unless one is given."""
    value = block.inputs[label] if value is None else value
    unit = INPUTS[name_in(label)].unit
    if isinstance(value, str) or not unit:
        return f"{label} = {value if isinstance(value, str) else rounded(value)}"
    return f"{label} = {rounded(value)} {in_terms_of(per_of(block.inputs), unit)}"


def values_of(block: Block, names: Iterable[str], but: Collection[str] = ()) -> str:
    return listed([value_of(block, name) for name in dict.fromkeys(names) if name not in but])


def in_general(block: Block, varied: Collection[str]) -> Block:
    """With no special value, such as 0, 1 or INF, to hide the term of an input that varied."""
    numbers = (name for name in varied if isinstance(block.inputs.get(name), int | float))
    return Block(inputs=block.inputs | dict.fromkeys(numbers, NO_SPECIAL_VALUE))


def model_named(block: Block) -> str:
    """With its source, and its equation if it has a short one."""
    model = block.model
    if model.name == "OWN":
        return f"the equation A = {block.inputs['FORMULA']}"
    named = f"{model.name}, {model.title} ({CREDITS[model.name]})"
    return f"{named}, {model.equation}" if model.fitting and model.name != "SSS" else named


def model_values(block: Block, but: Collection[str] = ()) -> str:
    """A clause on the inputs of the model of feeding, or nothing if none is left to give."""
    used = [each for each in block.model.inputs if not why_ignored(each, block.inputs)]
    values = labelled(block, (each for each in used if each.name != "FORMULA"))
    values = {label: value for label, value in values.items() if label not in but}
    if len(values) <= MOST_LISTED:
        return listed([value_of(block, *each) for each in values.items()]) if values else ""
    changed = [each for each in differences(DEFAULTS, block.inputs).items() if each[0] in values]
    defaults = "the program's default values, of which some are only illustrative"
    if not changed:
        return defaults
    return f"{defaults}, but for {listed([value_of(block, *each) for each in changed])}"


def feeding(block: Block, *, among_rivals: bool, but: Collection[str] = ()) -> list[str]:
    """`but` are the labels of inputs that had no one value."""
    values = model_values(block, but)
    sentences = [
        f"The attack rate A of one predator at the prey density N followed {model_named(block)}"
        f"{f', with {values}' if values else ''}."
    ]
    form = block.inputs["INTERFERE"]
    if among_rivals and form != "NONE":
        strengths = values_of(block, _inputs_in(INTERFERENCE[form]), but)
        sentences.append(
            f"Interference at the predator density P made that {INTERFERENCE[form]} "
            f"({CREDITS[form]}){f', with {strengths}' if strengths else ''}."
        )
    return sentences


def season(block: Block, but: Collection[str] = ()) -> list[str]:
    """Of options 2 to 4, and of each generation."""
    inputs, starves = block.inputs, block.inputs["HDIE"] > 0 and bool(block.model.meals)
    names = ["TAG", *(name for name in ("REFUGE", "REFNO") if inputs[name])]
    if inputs["DISC"] > 0:
        how = "in steps of a share STEP of the prey" if inputs["STEP"] else "continuously"
        how = f"each attacked prey was removed, and the falling density was followed {how}"
        names += ["STEP"] if inputs["STEP"] else []
        if starves:
            how += ", as hungry predators starved"
            names += ["HDIE", "DEBTMX"]
    else:
        spread = "at random" if math.isinf(inputs["AK"]) else "by a negative binomial with k = AK"
        how = f"prey could be attacked again, and the attacks fell among them {spread}"
        names += ["AK", "CAPA", "SCRA"]
    values = values_of(block, names, but)
    return [f"In a season of attacks (Holling 1973), {how}{f' ({values})' if values else ''}."]


def populations(block: Block, but: Collection[str] = ()) -> list[str]:
    """The equations that EQUATIONS prints, without that of the feeding."""
    equations = [each for each in equations_of(block.inputs) if each.left != "A(N)"]
    written = "; ".join(f"{each.left} = {each.right}" for each in equations)
    is_continuous = block.inputs["BREED"] == "CONTINUOUS"
    time = "through time t, in days," if is_continuous else "from each generation to the next (′)"
    told = {*but, *OWNERS, "CI", "MI", "PREF"}
    if not is_continuous:
        told |= {"TAG", "AK", "CAPA", "SCRA", "REFUGE", "REFNO"}
    values = values_of(block, _inputs_in(written), told)
    sentences = [] if is_continuous else season(block, but)
    sentences.append(
        f"The densities of prey N and predators P changed {time} by {written}"
        f"{f', with {values}' if values else ''}."
    )
    if is_continuous:
        sentences.append(
            "Paths were integrated in the logarithms of the densities, by an adaptive "
            "Runge–Kutta method of order 5 (Dormand and Prince 1980)."
        )
    return sentences


def _inputs_in(equation: str) -> list[str]:
    """Names of one letter, such as P, are densities and terms, and not inputs."""
    names = re.findall(r"\b[A-Z][A-Z0-9]+\b", equation)
    return [name for name in names if name in INPUTS]
