"""The kinds of graph. All that sets one kind apart from another is declared here."""

from dataclasses import dataclass
from typing import Literal

from crawling.options import OPTIONS

Scope = Literal["feeding", "response", "season", "populations"]


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str  # archives hold it
    # For a kind that commands add to, whose heading and legend are worked out from its steps:
    heading: str = ""
    scope: Scope | None = None  # the inputs that bear on it; "response" is feeding among rivals
    x_input: str = ""  # the input that runs along its x axis
    counted_in: str = "point"  # what the pauses of its runs count
    own_y_labels: bool = False  # they do not follow the variables that are drawn
    discrete: bool = False  # its x is a subscript
    crowded: bool = False  # it has too many points for a text plot to draw them as letters
    refinable: bool = False  # its curves have an x at every point, for REFINE to search along
    curves_are_a_view: bool = False  # of tables that hold the numbers, and not series in themselves
    curves_have_parts: bool = False  # a curve with a fixed label is a part of its step's first


def _option(number: int, scope: Scope, x_input: str = "", counted_in: str = "point") -> Kind:
    return Kind(
        name=f"option{number}",
        heading=OPTIONS[number].title,
        scope=scope,
        x_input=x_input,
        counted_in=counted_in,
        refinable=True,
    )


PHASE = _option(5, "populations", counted_in="generation")
OF_OPTION = {
    1: _option(1, "response", x_input="TANO"),
    2: _option(2, "season", x_input="TANO"),
    3: _option(3, "season", x_input="P"),
    4: _option(4, "season", x_input="P"),
    5: PHASE,
}
TRIAL = Kind(
    name="trial",
    heading="Timed trial",
    scope="feeding",
    counted_in="step",
    own_y_labels=True,
    curves_have_parts=True,
)
ARRAY = Kind(name="array", scope="feeding", discrete=True)
SWEEP = Kind(name="sweep", curves_are_a_view=True, crowded=True)
MAP = Kind(name="map")
FIT = Kind(name="fit", curves_are_a_view=True)
CALIBRATION = Kind(name="calibration", curves_are_a_view=True)
RISK = Kind(name="risk")
CHANCES = Kind(name="chances", curves_are_a_view=True)

KINDS = {
    kind.name: kind
    for kind in (*OF_OPTION.values(), TRIAL, ARRAY, SWEEP, MAP, FIT, CALIBRATION, RISK, CHANCES)
}
