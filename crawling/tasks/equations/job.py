"""The equations that the common block chooses, in the names of its inputs.

A term that is turned off is left out, so that a textbook's model looks as it does there.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from crawling.responses import MODELS

Inputs = Mapping[str, Any]

AREA_OF_DISCOVERY = "SA·TAG"
INTERFERENCE = {
    "BEDDINGTON": "A(N/(1 + CI·P))",
    "CROWLEY": "A(N)/(1 + CI·P)",
    "HASSELL": "A(N/(P/PREF)^MI)",
}


class Equation(NamedTuple):
    left: str
    right: str
    in_words: bool = False  # the right-hand side is a description, and no formula


def equations_of(inputs: Inputs) -> list[Equation]:
    """Those of the populations, and then each term that they use."""
    is_continuous = inputs["BREED"] == "CONTINUOUS"
    found = _continuous(inputs) if is_continuous else _seasonal(inputs)
    if _exposed(inputs) != "N":
        found.append(Equation("E", _outside_the_refuge(inputs)))
    if any("A(" in each.right for each in found):
        found.append(_feeding(inputs))
    return found


def _continuous(inputs: Inputs) -> list[Equation]:
    growth = "RGROW·N"
    if math.isfinite(inputs["KCAP"]):
        growth += "·(1 − N/KCAP)" if inputs["THETA"] == 1 else "·(1 − (N/KCAP)^THETA)"
    growth += _if(inputs, "ALLEE", "·(N − ALLEE)/(N + ALLEE)")
    kills = f"{_attack_rate(inputs)}·P"
    prey = _if(inputs, "NCULL", " − NCULL·N") + _if(inputs, "NADD", " + NADD")
    predators = _if(inputs, "PCULL", " − PCULL·P") + _if(inputs, "PADD", " + PADD")
    return [
        Equation("dN/dt", f"{growth} − {kills}{prey}"),
        Equation("dP/dt", f"SPR·{kills} − PDIE·P{predators}"),
    ]


def _seasonal(inputs: Inputs) -> list[Equation]:
    exposed = _exposed(inputs)
    left = "N·f" if exposed == "N" else "(N − E + E·f)"
    child = "PRATE" if inputs["REPRO"] <= 0 else "F"
    prey = f"{child}·{left}"
    resting = []
    if inputs["DIAP"]:
        prey, resting = f"D + (1 − DIAP)·{prey}", [Equation("D′", f"DIAP·{prey}")]
    prey += _if(inputs, "NSURV", f" + NSURV·{left}")

    hosts, further = f"{exposed}·(1 − f)", []
    if not _one_young_for_each_prey(inputs):
        hosts = "H"
        further.append(_in_words("H", "young that the hosts support, by CAPA and SCRA (CHCOM)"))
    predators = f"SPR·{hosts}"
    if inputs["PSURV"]:
        predators += " + PSURV·L" if _starves(inputs) else " + PSURV·P"
        if _starves(inputs):
            further.append(_in_words("L", "predators that have not starved"))
    if child == "F":
        further.append(_child(inputs, "N" if inputs["CROWD"] == "BEFORE" else left))
    return [
        Equation("N′", _managed(inputs, prey, cull="NCULL", add="NADD")),
        Equation("P′", _managed(inputs, predators, cull="PCULL", add="PADD")),
        *resting,
        _escape(inputs),
        *further,
    ]


def _managed(inputs: Inputs, density: str, *, cull: str, add: str) -> str:
    if inputs[cull]:
        density = f"({density})·(1 − {cull})"
    return density + _if(inputs, add, f" + {add}")


def _one_young_for_each_prey(inputs: Inputs) -> bool:
    wastes_none = MODELS[inputs["MODEL"]].meals is None
    return inputs["DISC"] > 0 or (inputs["CAPA"] == 1 and not inputs["SCRA"] and wastes_none)


def _starves(inputs: Inputs) -> bool:
    return inputs["DISC"] > 0 and inputs["HDIE"] > 0 and bool(MODELS[inputs["MODEL"]].meals)


def _escape(inputs: Inputs) -> Equation:
    """f, the share of the exposed prey that is never attacked."""
    exposed, rate = _exposed(inputs), _attack_rate(inputs)
    if inputs["DISC"] > 0:
        how = ", in ADCOM's steps" if inputs["STEP"] else ""
        how += ", as predators starve" if _starves(inputs) else ""
        return _in_words("f", f"share left after TAG days of d{exposed}/dt = −{rate}·P{how}")
    attacks = f"{rate}·P·TAG/{exposed}" if "A(" in rate else f"{AREA_OF_DISCOVERY}·P"
    if math.isinf(inputs["AK"]):
        return Equation("f", f"exp(−{attacks})")
    return Equation("f", f"(1 + {attacks}/AK)^(−AK)")


def _child(inputs: Inputs, crowd: str) -> Equation:
    """F, the progeny of one adult prey."""
    above = f"max({crowd} − XMIN, 0)/(OPTNO − XMIN)"
    curves = {
        "RICKER": f"exp(RMAX·(1 − {crowd}/KCAP))",
        "BEVERTON": f"exp(RMAX)/(1 + (exp(RMAX) − 1)·{crowd}/KCAP)",
        "HOLLING": f"MAXCH·(x·exp(1 − x))^((OPTNO − XMIN)/XUNIT), with x = {above}",
    }
    return Equation("F", curves[inputs["GROWTH"]])


def _exposed(inputs: Inputs) -> str:
    """The symbol of the prey that the predators can reach."""
    return "E" if inputs["REFUGE"] or inputs["REFNO"] else "N"


def _outside_the_refuge(inputs: Inputs) -> str:
    return _if(inputs, "REFUGE", "(1 − REFUGE)·") + (
        "max(N − REFNO, 0)" if inputs["REFNO"] else "N"
    )


def _attack_rate(inputs: Inputs) -> str:
    alone = "SA·N" if inputs["MODEL"] == "TYPE1" else "A(N)"
    return INTERFERENCE.get(inputs["INTERFERE"], alone).replace("N", _exposed(inputs))


def _feeding(inputs: Inputs) -> Equation:
    """The model's own equation. With measured quantities, SSS has other a, b and c."""
    model = MODELS[inputs["MODEL"]]
    right = model.equation.removeprefix("A = ")
    if model.name == "OWN":
        return Equation("A(N)", inputs["FORMULA"].upper())
    if model.name == "SSS":
        terms = ("SA", "TH", "TC")
        if inputs["SSSFROM"] == "MEASURED":
            terms = ("BETA·GAMMA·EFFIC", "(TATT/EFFIC + TEAT)", "SATIA·TDIG")
        found, both, gap = f"{terms[0]}·N", " + ".join(terms[1:]), " − ".join(terms[1:])
        root = f"sqrt(1 + {found}·(2·({both}) + {found}·({gap})²))"
        return Equation("A(N)", f"2·{found} / (1 + {found}·({both}) + {root})")
    if model.fitting:
        return Equation("A(N)", right)
    return _in_words("A(N)", f"the attack rate of {model.name}, which HELP {model.name} explains")


def _if(inputs: Inputs, name: str, term: str) -> str:
    return term if inputs[name] else ""


def _in_words(left: str, words: str) -> Equation:
    return Equation(left, words, in_words=True)
