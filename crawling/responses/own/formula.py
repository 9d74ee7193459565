"""A formula as data: a list of arithmetic steps, read from text and never run as Python.

    sum      = product, then any number of (+ or -) product
    product  = signed, then any number of (* or /) signed
    signed   = (+ or -) signed, or power
    power    = term, then perhaps ^ signed
    term     = number, variable, function(sum, ...) or (sum)

So -N^2 is -(N^2), and 2^3^2 is 2^(3^2), as in mathematics. All numbers are floats, so no power
takes long: one that is too large is infinite.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.basics.progress import checkpoint
from crawling.basics.text import listed
from crawling.responses.own.tokens import Token, mistake, tokens_of

MOST_CHARACTERS = 500
MOST_DEPTH = 30  # of brackets, signs and powers within one another

COEFFICIENTS = tuple(f"K{number}" for number in range(1, 9))
OF_ONE_VALUE = {"EXP": np.exp, "LOG": np.log, "SQRT": np.sqrt, "TANH": np.tanh, "ABS": np.abs}
OF_SEVERAL_VALUES = {"MIN": np.minimum, "MAX": np.maximum}
FUNCTIONS = (*OF_ONE_VALUE, *OF_SEVERAL_VALUES)
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    **OF_ONE_VALUE,
    **OF_SEVERAL_VALUES,
}

# What to say of a sign that has no place where it stands
MISPLACED = {
    ")": "this bracket closes nothing",
    ",": "a comma belongs only in min and max; a decimal comma must be a point",
    "=": "write only the right-hand side of the equation",
    **dict.fromkeys("[]{}", "use round brackets"),
}


class Vocabulary(NamedTuple):
    """What a formula is for, and the variables that it may use."""

    subject: str  # as a message names it
    names: tuple[str, ...]
    unknown: str  # what to say of any other name
    arrays: tuple[str, ...] = ()  # those of the names that take subscripts, as in V(1,2)


OF_A_RESPONSE = Vocabulary(
    subject="FORMULA",
    names=("N", "P", "N0", *COEFFICIENTS),
    unknown="the only variables are N, P, N0 and K1 to K8",
)


class Operation(NamedTuple):
    name: str  # one of OPERATIONS
    operands: tuple[int, ...]  # the places of earlier steps


Step = float | str | Operation  # a number, the name of a variable, or something to work out


@dataclass(frozen=True)
class Formula:
    """The last step is the formula's value. A part that is written twice is worked out once."""

    steps: tuple[Step, ...]

    def uses(self, variable: str) -> bool:
        return variable in self.steps

    def value(self, variables: Mapping[str, Array | float]) -> Array:
        """With arrays broadcast together. What has no value is NaN, and gives no warning."""
        checkpoint()
        values: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, Operation):
                    operands = [values[place] for place in step.operands]
                    values.append(OPERATIONS[step.name](*operands))
                elif isinstance(step, str):
                    values.append(np.asarray(variables[step], dtype=float))
                else:
                    values.append(step)
        return np.asarray(values[-1])


@lru_cache(maxsize=32)
def parse(text: str, vocabulary: Vocabulary = OF_A_RESPONSE) -> Formula:
    """The formula in `text`, or CrawlingError that shows the first mistake at its place."""
    if len(text) > MOST_CHARACTERS:
        raise CrawlingError(
            f"{vocabulary.subject} may have at most {MOST_CHARACTERS} characters, not {len(text):,}"
        )
    return _Parser(text, vocabulary).formula()


class _Parser:
    """A method for each rule of the grammar. Each returns the place of the step that it read."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text, self.vocabulary = text, vocabulary
        self.tokens = tokens_of(text)[::-1]  # the next is last
        self.places: dict[Step, int] = {}
        self.depth = 0

    def formula(self) -> Formula:
        self.sum()
        if self.next.kind != "end":
            raise self.unexpected_after_value()
        return Formula(tuple(self.places))

    def sum(self) -> int:
        place = self.product()
        while sign := self.take("+", "-"):
            place = self.add(Operation(sign, (place, self.product())))
        return place

    def product(self) -> int:
        place = self.signed()
        while sign := self.take("*", "/"):
            place = self.add(Operation(sign, (place, self.signed())))
        return place

    def signed(self) -> int:
        if self.depth > MOST_DEPTH:
            raise self.mistake(f"parts may lie within one another at most {MOST_DEPTH} deep")
        self.depth += 1
        sign = self.take("+", "-")
        place = self.signed() if sign else self.power()
        self.depth -= 1
        return self.add(Operation("negative", (place,))) if sign == "-" else place

    def power(self) -> int:
        place = self.term()
        return self.add(Operation("^", (place, self.signed()))) if self.take("^") else place

    def term(self) -> int:
        token = self.next
        if token.kind == "number":
            number = float(token.word.replace("D", "E"))
            if math.isinf(number):
                raise self.mistake("this number is too large")
            self.tokens.pop()
            return self.add(number)
        if token.kind == "name":
            return self.function() if token.word in FUNCTIONS else self.variable()
        if self.take("("):
            place = self.sum()
            self.close(token)
            return place
        if token.kind == "end" or token.word in ("*", "/", "^", ")", ","):
            raise self.mistake("a number, a name or a bracket is missing here")
        raise self.misplaced_sign()

    def variable(self) -> int:
        name = self.next.word
        if name in self.vocabulary.arrays:
            return self.add(self.tokens.pop().word + self.subscripts())
        if name in self.vocabulary.names:
            return self.add(self.tokens.pop().word)
        if self.tokens[-2].word == "=":
            raise self.mistake(MISPLACED["="])
        if name in ("LN", "LOG10"):
            raise self.mistake("write log, which is the natural logarithm")
        if self.tokens[-2].word == "(":
            raise self.mistake(f"the functions are {listed([each.lower() for each in FUNCTIONS])}")
        raise self.mistake(self.vocabulary.unknown)

    def subscripts(self) -> str:
        """Such as "(1,2)"; empty if none follow."""
        bracket, inside = self.next, ""
        if not self.take("("):
            return ""
        while self.next.kind == "number" or self.next.word == ",":
            inside += self.tokens.pop().word
        self.close(bracket)
        return f"({inside})"

    def function(self) -> int:
        function = self.tokens.pop()
        name, bracket = function.word, self.next
        if not self.take("("):
            raise self.mistake(f"write {name.lower()}(...), with brackets", function)
        places = [self.sum()]
        while self.take(","):
            places.append(self.sum())
        self.close(bracket)
        if name in OF_ONE_VALUE:
            if len(places) > 1:
                raise self.mistake(f"{name.lower()} takes one value, not {len(places)}", function)
            return self.add(Operation(name, (places[0],)))
        if len(places) == 1:
            raise self.mistake(f"{name.lower()} takes two values or more", function)
        place = places[0]
        for other in places[1:]:
            place = self.add(Operation(name, (place, other)))
        return place

    @property
    def next(self) -> Token:
        return self.tokens[-1]

    def take(self, *signs: str) -> str:
        """Pass over the next token and return it, if it is one of these signs."""
        return self.tokens.pop().word if self.next.word in signs else ""

    def close(self, bracket: Token) -> None:
        if self.next.kind == "end":
            raise self.mistake("this bracket is not closed", bracket)
        if not self.take(")"):
            raise self.unexpected_after_value()

    def add(self, step: Step) -> int:
        return self.places.setdefault(step, len(self.places))

    def mistake(self, what: str, token: Token | None = None) -> CrawlingError:
        return mistake(self.vocabulary.subject, self.text, token or self.next, what)

    def unexpected_after_value(self) -> CrawlingError:
        if self.next.kind != "sign" or self.next.word == "(":
            return self.mistake("a sign such as * is missing before this")
        return self.misplaced_sign()

    def misplaced_sign(self) -> CrawlingError:
        return self.mistake(MISPLACED.get(self.next.word, "the only signs are + - * / ^ and **"))
