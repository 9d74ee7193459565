"""The user's own equation: A, in prey per predator per day, is whatever FORMULA says.

N and P are the densities of prey and predators, per m². N0 is the prey's density at the start of a
trial, and is N everywhere else. With no prey there are no attacks, so the formula is not asked at
N = 0, where many are 0/0.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from crawling.basics.declare import LARGEST, Range, var
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.basics.text import listed, rounded
from crawling.responses.model import Model
from crawling.responses.own.formula import COEFFICIENTS, parse

HIGHEST_RATE = 1e200  # per day; it leaves room to multiply by any density and time


class BadRateError(CrawlingError):
    """The formula gives something that no attack rate can be."""


def read_formula(text: str) -> str:
    """The text on one line, if it is a formula."""
    parse(text)
    return " ".join(text.split())


def _coefficient() -> Any:
    return var(1.0, "", "coefficient of the formula", Range(-LARGEST, LARGEST))


@dataclass(frozen=True, kw_only=True)
class Equation:
    group: ClassVar[str] = "OWN"

    FORMULA: str = var(
        "K1*N/(K2 + N)",
        "",
        "the attack rate per day, from N, P, N0 and K1 to K8",
        read=read_formula,
        takes="a formula",
    )
    K1: float = _coefficient()
    K2: float = _coefficient()
    K3: float = _coefficient()
    K4: float = _coefficient()
    K5: float = _coefficient()
    K6: float = _coefficient()
    K7: float = _coefficient()
    K8: float = _coefficient()


def _as_written(equation: Equation, prey: Array, predators: Array, start: Array) -> Array:
    """The formula's value, whatever it is, in the full shape of the densities."""
    value = parse(equation.FORMULA).value(vars(equation) | {"N": prey, "P": predators, "N0": start})
    # Adding zeros gives even a constant its shape, and turns -0 into 0.
    return np.where(prey == 0, 0.0, value) + np.zeros(np.broadcast(predators, start).shape)


def _is_rate(values: Array) -> Any:
    return (values >= 0) & (values <= HIGHEST_RATE)


def lenient_rate(equation: Equation, prey: Array, predators: Array, start: Array) -> Array:
    """A at each N, P and N0, with NaN where the formula gives no rate."""
    values = _as_written(equation, prey, predators, start)
    return np.where(_is_rate(values), values, np.nan)


def full_rate(equation: Equation, prey: Array, predators: Array, start: Array) -> Array:
    """A at each N, P and N0. The coefficients may be arrays too."""
    values = _as_written(equation, prey, predators, start)
    if _is_rate(values).all():
        return values

    # Name the lowest density at which it fails, with all else that the formula had there.
    failed = np.flatnonzero(~_is_rate(values))
    first = failed[np.broadcast_to(prey, values.shape).flat[failed].argmin()]
    variables = {"N": prey, "P": predators, "N0": start}
    if start is prey:
        del variables["N0"]
    variables |= {name: getattr(equation, name) for name in COEFFICIENTS}
    where = [
        f"{name} = {rounded(np.broadcast_to(value, values.shape).flat[first])}"
        for name, value in variables.items()
        if name == "N" or parse(equation.FORMULA).uses(name)
    ]
    raise BadRateError(
        f"FORMULA gives {_what_is_wrong(values.flat[first])} at the prey density {where[0]}"
        + (f", with {listed(where[1:])}" if where[1:] else "")
    )


def _what_is_wrong(value: float) -> str:
    if np.isnan(value):
        return "an undefined rate"
    if np.isinf(value):
        return "an infinite rate"
    if value < 0:
        return f"a negative rate, {rounded(value)},"
    return f"a rate of over {HIGHEST_RATE:g}"


def rate(equation: Equation, densities: Array) -> Array:
    """A at each prey density, with no other predators about."""
    return full_rate(equation, densities, np.zeros(()), densities)


def unused(values: Mapping[str, Any]) -> tuple[str, ...]:
    """The coefficients that are not in the formula."""
    formula = parse(values["FORMULA"])
    return tuple(name for name in COEFFICIENTS if not formula.uses(name))


MODEL = Model(
    name="OWN",
    title="your own equation",
    equation="A = FORMULA, which may hold the densities N and P, N0 (N at the start of a trial), "
    "K1 to K8, numbers, + - * / ^ **, brackets, and exp, log, sqrt, tanh, min, max and abs",
    source="yours",
    parameters=Equation,
    rate=rate,
    full_rate=full_rate,
    lenient_rate=lenient_rate,
    sees_predators=lambda equation: parse(equation.FORMULA).uses("P"),
    sees_start=lambda equation: parse(equation.FORMULA).uses("N0"),
    array_parameters=True,
    asks=("FORMULA", *COEFFICIENTS),
    unused=unused,
)
