"""The equations in a textbook's symbols, with their values, and which of our names is which."""

import re
from collections.abc import Callable

from crawling.basics.declare import record_of
from crawling.basics.text import listed, rounded
from crawling.common.presets import system_name
from crawling.common.units import in_terms_of, per_of
from crawling.common.variables import INPUTS, TEXTBOOK, described
from crawling.population.treatments import Treatments
from crawling.tasks.equations.job import AREA_OF_DISCOVERY, Equation, Inputs, equations_of
from crawling.tasks.layout import Lines, Paragraph, aligned

SYMBOLS = {AREA_OF_DISCOVERY: "a", **TEXTBOOK}
TERMS = {
    "D′": "prey in diapause",
    "f": "share that escapes attack",
    "F": "progeny of one prey",
    "E": "prey outside the refuge",
    "A(N)": "prey attacked by one predator in a day",
}
WIDEST = 79  # columns; an equation's note is left out rather than pass it

_NAME = re.compile(rf"{AREA_OF_DISCOVERY}|\b[A-Z][A-Z0-9]*\b")
_DENSITIES = ("P",)  # inputs that stand in the equations for a density that changes


def equations_report(inputs: Inputs) -> list[Paragraph]:
    equations = equations_of(inputs)
    names = [name for each in equations for name in _NAME.findall(each.right) if _is_input(name)]
    time = "in days" if inputs["BREED"] == "CONTINUOUS" else "from one generation to the next (′)"
    return [
        f"The {system_name(inputs)} model of prey N and predators P, {time}:",
        Lines([_with_note(each) for each in _written(equations, lambda n: SYMBOLS.get(n, n))]),
        "With the present values:",
        Lines([_line(each) for each in with_values(equations, inputs)]),
        Lines(_symbols(list(dict.fromkeys(names)), inputs)),
        *_treatments(inputs),
    ]


def _treatments(inputs: Inputs) -> list[str]:
    """What the visits do, which no equation shows."""
    visits = record_of(Treatments, inputs)
    if not visits.are_on:
        return []
    unit = "day" if inputs["BREED"] == "CONTINUOUS" else "generation"
    times = f"once, at {unit} {rounded(visits.FIRST)}"
    if visits.TIMES > 1:
        apart = f"{rounded(visits.EVERY)} {unit}{'' if visits.EVERY == 1 else 's'} apart"
        times = f"{visits.TIMES:,} times from {unit} {rounded(visits.FIRST)}, {apart}"
    if visits.TRIGGER:
        times += f", if N is at least {rounded(visits.TRIGGER)}"
    changes = [f"N becomes {rounded(1 - visits.NKILL)}·N"] if visits.NKILL else []
    if visits.PKILL or visits.RELEASE:
        left = f"{rounded(1 - visits.PKILL)}·P" if visits.PKILL else "P"
        changes.append(
            f"P becomes {left}{f' + {rounded(visits.RELEASE)}' if visits.RELEASE else ''}"
        )
    return [f"RUN 5 and RISK also give a treatment {times}: {listed(changes)}."]


def with_values(equations: list[Equation], inputs: Inputs) -> list[Equation]:
    """Those of the equations that are formulas, with a number for each input."""

    def number(name: str) -> str:
        value = _value(name, inputs)
        return f"({rounded(value)})" if value < 0 else rounded(value)

    return _written([each for each in equations if not each.in_words], number)


def _is_input(name: str) -> bool:
    return name == AREA_OF_DISCOVERY or (name in INPUTS and name not in _DENSITIES)


def _value(name: str, inputs: Inputs) -> float:
    return inputs["SA"] * inputs["TAG"] if name == AREA_OF_DISCOVERY else inputs[name]


def _written(equations: list[Equation], spell: Callable[[str], str]) -> list[Equation]:
    def each_name(found: re.Match[str]) -> str:
        return spell(found[0]) if _is_input(found[0]) else found[0]

    return [each._replace(right=_NAME.sub(each_name, each.right)) for each in equations]


def _line(equation: Equation) -> str:
    return f"  {equation.left} = {equation.right}"


def _with_note(equation: Equation) -> str:
    if equation.in_words or equation.left not in TERMS:
        return _line(equation)
    noted = f"{_line(equation)}    ({TERMS[equation.left]})"
    return noted if len(noted) <= WIDEST else _line(equation)


def _symbols(names: list[str], inputs: Inputs) -> list[str]:
    rows = [["Symbol", "Ours", "Value", ""]]
    for symbol, name in (("N", "TANO"), ("P", "P")):
        rows.append([symbol, name, rounded(inputs[name]), f"{_meaning(name, inputs)} at the start"])
    for name in names:
        value = rounded(_value(name, inputs))
        rows.append([SYMBOLS.get(name, name), name, value, _meaning(name, inputs)])
    return ["", *(f"  {line}" for line in aligned(rows, word_columns=4))]


def _meaning(name: str, inputs: Inputs) -> str:
    """Its unit, and its meaning up to any remark."""
    if name == AREA_OF_DISCOVERY:
        return in_terms_of(per_of(inputs), "m², area of discovery")
    return re.split(r"[:;]| when REPRO", described(INPUTS[name], inputs))[0]
