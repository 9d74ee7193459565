"""Every declared variable, gathered from the records and the models that declare them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from crawling import options
from crawling.analysis import risk
from crawling.analysis.longrun import attractor
from crawling.analysis.phase import equilibria, region, resilience
from crawling.analysis.space import Space
from crawling.basics.declare import Range, Variable, choice, declared_in, results, var
from crawling.basics.errors import CrawlingError, did_you_mean, quoted
from crawling.basics.text import as_typed, listed
from crawling.common.units import SQUARE_METRE, in_terms_of, per_of, read_per
from crawling.population import details
from crawling.population.noise import Noise
from crawling.population.parameters import SEASONAL, Breeding, Competition, Reproduction
from crawling.population.treatments import Treatments
from crawling.responses import MODELS, trial
from crawling.responses.interference import Interference


@dataclass(frozen=True)
class Program:
    group: ClassVar[str] = "PROGRAM"

    MODEL: str = choice("the theory of feeding", *MODELS)
    PACE: float = var(0.03, "s", "time for each step drawn live; 0 is full speed", Range(0, 60))
    DETAIL: str = choice(
        "whether a terminal shows only the answer, until MORE, or the whole report", "BRIEF", "FULL"
    )
    PER: str = var(
        SQUARE_METRE,
        "",
        "what a density is counted in; it changes the labels, and converts nothing",
        group=options.Populations.group,
        read=read_per,
        takes="a word such as L, mL, leaf or plant",
    )


TASTES = ("PACE", "DETAIL")  # the user's, and no part of the science: no preset or graph has them

FIT_RESULTS = results(
    "FITTING",
    "the trials and the model, through FIT",
    ("LOGLIK", "", "log-likelihood of the last fit"),
    ("AICC", "", "its Akaike criterion, corrected for small samples"),
    ("LOWER()", "", "lower end of the 95% bootstrap interval of estimate i"),
    ("UPPER()", "", "upper end of that interval"),
    ("PVALUE", "", "p of the test that the groups of BY differ at all"),
)

_DECLARED = (
    *declared_in(Program),
    *(
        each
        for record in (options.Populations, options.Curves, Space)
        for each in declared_in(record)
    ),
    *(each for model in MODELS.values() for each in model.inputs),
    *declared_in(Interference),
    *declared_in(Breeding),
    *declared_in(Competition),
    *declared_in(Reproduction),
    *declared_in(Treatments),
    *declared_in(Noise),
    *declared_in(risk.Sampling),
    *options.RESULTS,
    *trial.RESULTS,
    *(each for model in MODELS.values() for each in model.results),
    *details.RESULTS,
    *region.RESULTS,
    *equilibria.RESULTS,
    *resilience.RESULTS,
    *risk.RESULTS,
    *attractor.RESULTS,
    *FIT_RESULTS,
)
VARIABLES = {variable.name: variable for variable in _DECLARED}
# Models may share a variable by inheriting it, but two different ones cannot share a name.
assert all(VARIABLES[variable.name] == variable for variable in _DECLARED)

INPUTS = {name: variable for name, variable in VARIABLES.items() if not variable.is_result}
DEFAULTS = {name: variable.default for name, variable in INPUTS.items()}
ALIASES = {"ANO": "TANO", **details.ALIASES}
OWNERS: dict[str, list[str]] = {}  # the models that a variable belongs to; absent if it serves all
for _model in MODELS.values():
    ALIASES |= _model.aliases
    for _variable in (*_model.inputs, *_model.results):
        OWNERS.setdefault(_variable.name, []).append(_model.name)

GROUPS: dict[str, list[Variable]] = {}
for _variable in VARIABLES.values():
    GROUPS.setdefault(_variable.group, []).append(_variable)

# Results that describe one point of a curve, and so can go on its y axis
POINT_RESULTS = {"A", *options.SEASON_RESULTS, *(OWNERS.keys() - INPUTS.keys())}
# The usual symbols. An input that has none goes by our name.
TEXTBOOK = {
    "SA": "a",
    "TH": "h",
    "Q": "q",
    "TAG": "T",
    "AK": "k",
    "SPR": "c",
    "PRATE": "λ",
    "RMAX": "r",
    "RGROW": "r",
    "KCAP": "K",
    "THETA": "θ",
    "PDIE": "d",
    "MI": "m",
    "CI": "γ",
}


def variable_named(name: str) -> Variable:
    name = name.upper()
    found = VARIABLES.get(ALIASES.get(name, name))
    if found is None:
        hint = did_you_mean(name, [*VARIABLES, *ALIASES]) or "; DISPLAY ALL lists them"
        symbols = {"TANO": "N", **TEXTBOOK}
        if ours := [each for each, symbol in symbols.items() if symbol.upper() == name]:
            hint = f"; that symbol of the textbooks is our {listed(ours, 'or')}"
        raise CrawlingError(f"no variable is named {quoted(name)}{hint}")
    return found


def why_ignored(variable: Variable, values: Mapping[str, Any]) -> str:
    """Why a variable has no effect with these values of the inputs; empty if it has one."""
    name, model = variable.name, MODELS[str(values["MODEL"])]
    if name in OWNERS and model.name not in OWNERS[name]:
        return f"MODEL = {model.name} ignores {name}, which belongs to {listed(OWNERS[name])}"
    if name == "PER" and model.needs_square_metres:
        return f"MODEL = {model.name} ignores PER, as its geometry needs densities per m²"
    if variable.group == "STARVATION" and not model.meals:
        return f"MODEL = {model.name} ignores {name}, as it has no gut to starve"
    if name in model.unused(values):
        deciding = [each.name for each in model.inputs if each.choices or each.read]
        choices = [f"{each} = {as_typed(values[each])}" for each in deciding]
        return f"MODEL = {model.name} ignores {name} while {listed(choices)}"
    if variable.or_when and values[variable.or_when[0]] in variable.or_when[1:]:
        return ""
    idle = f"MODEL = {model.name} ignores {name}" if name in OWNERS else f"{name} has no effect"
    unmet = _unmet_choices(variable, values)
    if SEASONAL in unmet:
        in_season = hasattr(Competition, name) and variable.group != Breeding.group
        but = ", except in options 2 to 4" if in_season else ""
        return f"{idle} unless BREED = SEASONAL{but}"
    if name == "AK" and values["STEP"] == 0 and values["DISC"] > 0:
        return "AK has no effect in the exact season of STEP = 0, unless DISC is 0 or less"
    if variable.needs and values[variable.needs] <= 0:
        return f"{name} has no effect unless {variable.needs} is above 0"
    if unmet:
        switch, *wanted = unmet[0]
        return f"{idle} unless {switch} = {listed(wanted, 'or')}"
    return ""


def _unmet_choices(variable: Variable, values: Mapping[str, Any]) -> list[tuple[str, ...]]:
    """Of the variable's `when`, that of its switch, and so on, those that do not hold."""
    unmet = []
    while variable.when:
        switch, *wanted = variable.when
        if values[switch] not in wanted:
            unmet.append(variable.when)
        variable = VARIABLES[switch]
    return unmet


def described(variable: Variable, values: Mapping[str, Any] = DEFAULTS) -> str:
    """Its unit and its meaning, in terms of the PER of these values."""
    text = ", ".join(filter(None, [variable.unit, variable.meaning]))
    if any(MODELS[owner].needs_square_metres for owner in OWNERS.get(variable.name, [])):
        return text
    return in_terms_of(per_of(values), text)


def allowed(variable: Variable) -> str:
    """The values that the variable takes, in words."""
    if variable.takes:
        return variable.takes
    if variable.choices:
        return listed(list(variable.choices), "or")
    return str(variable.range).replace("e+", "e")
