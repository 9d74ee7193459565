"""Named sets of inputs. Each lists how it differs from the declared defaults."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from crawling.basics.declare import Value
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import listed
from crawling.common.variables import DEFAULTS, TASTES


class Preset(NamedTuple):
    meaning: str
    values: dict[str, Value]


_PARASITOID: dict[str, Value] = {
    "MODEL": "TYPE1",
    "SA": 0.02,
    "DISC": -1.0,
    "REPRO": 0.0,
    "SPR": 1.0,
    "P": 1.0,
    "PMAX": 10.0,
    "ANOBOX": (0.0, 15.0),
    "PBOX": (0.0, 8.0),
}
# Their r = 0.75 and K = 10. SA·TAG is 0.310455, which holds the host's equilibrium at 0.4·K.
_CROWDED_HOST: dict[str, Value] = {
    "AK": math.inf,
    "SA": 0.0103485,
    "REPRO": 1.0,
    "GROWTH": "RICKER",
    "CROWD": "BEFORE",
    "RMAX": 0.75,
    "KCAP": 10.0,
    "TANO": 5.0,
    "P": 1.5,
    "ANOBOX": (0.0, 12.0),
    "PBOX": (0.0, 4.0),
}
_CONTINUOUS: dict[str, Value] = {"BREED": "CONTINUOUS", "RGROW": 1.0, "SPR": 0.5}
_LOTKA: dict[str, Value] = {
    "MODEL": "TYPE1",
    "SA": 0.1,
    "KCAP": math.inf,
    "PDIE": 0.5,
    "TANO": 20.0,
    "P": 5.0,
    "NDAYS": 50.0,
    "PMAX": 2.0,
    "ANOBOX": (0.0, 50.0),
    "PBOX": (0.0, 35.0),
}
_ROSENZWEIG: dict[str, Value] = {
    "MODEL": "TYPE2",
    "SA": 1.0,
    "TH": 1.0,
    "KCAP": 2.5,
    "PDIE": 0.25,
    "TANO": 2.0,
    "P": 0.5,
    "NDAYS": 200.0,
    "ANOMAX": 10.0,
    "PMAX": 0.5,
    "ANOBOX": (0.0, 5.0),
    "PBOX": (0.0, 3.0),
}
# Every published model here is without these.
_EXTRAS = ("REFUGE", "REFNO", "NCULL", "PCULL", "NADD", "PADD")
# What the parasitoid models assume: a host takes any number of eggs, and yields one adult.
_ASSUMED: dict[str, Value] = {
    "MODEL": "TYPE1",
    "CAPA": 1,
    "SCRA": 0,
    "DIAP": 0,
    "NSURV": 0,
    "PSURV": 0,
}

# Stored scripts start from MANTID, so its values can never change.
PRESETS = {
    "MANTID": Preset("a mantid eating houseflies: the defaults", {}),
    "MAY": Preset("May's (1978) parasitoid, stable when AK < 1", _PARASITOID | {"AK": 0.5}),
    "NICHOLSON": Preset(
        "the Nicholson–Bailey parasitoid, which is never stable",
        _PARASITOID | {"AK": math.inf, "NGEN": 20},
    ),
    "BEDDINGTON": Preset(
        "Beddington, Free and Lawton's (1975) parasitoid, whose host is limited too",
        _PARASITOID | _CROWDED_HOST,
    ),
    "LOTKA": Preset(
        "Lotka and Volterra's model, with neutral cycles in continuous time", _CONTINUOUS | _LOTKA
    ),
    "ROSENZWEIG": Preset(
        "Rosenzweig and MacArthur's (1963) predator, which cycles once KCAP is above 3",
        _CONTINUOUS | _ROSENZWEIG,
    ),
}


def preset_values(name: str) -> dict[str, Value]:
    """All the inputs but the user's TASTES."""
    if name.upper() not in PRESETS:
        raise CrawlingError(f"PRESET takes {listed(list(PRESETS), 'or')}, not {quoted(name)}")
    values = DEFAULTS | PRESETS[name.upper()].values
    return {name: values[name] for name in values if name not in TASTES}


def whose(inputs: Mapping[str, Any], varied: Collection[str] = ()) -> str:
    """The end of a heading about the populations. With no predator, MODEL plays no part."""
    sources = {"P", "PADD", "RELEASE"}
    if sources.isdisjoint(varied) and not any(map(inputs.get, sources)):
        return "with no predator"
    return f"{system_name(inputs)} model"


def system_name(inputs: Mapping[str, Any]) -> str:
    """What to call these inputs in a heading: a preset's published model, or else MODEL.

    The name goes by the equations and not by the last PRESET, so it stays true after any SET. An
    input that is not listed has its default.
    """
    values: dict[str, Any] = {**DEFAULTS, **inputs}
    if any(values[name] for name in _EXTRAS):
        return str(values["MODEL"])
    published = _continuous_name if values["BREED"] == "CONTINUOUS" else _seasonal_name
    return published(values) or str(values["MODEL"])


def _continuous_name(values: Mapping[str, Any]) -> str:
    if values["INTERFERE"] != "NONE" or values["ALLEE"]:
        return ""
    if math.isinf(values["KCAP"]):
        return "Lotka–Volterra" if values["MODEL"] == "TYPE1" else ""
    return "Rosenzweig–MacArthur" if values["MODEL"] == "TYPE2" and values["THETA"] == 1 else ""


def _seasonal_name(values: Mapping[str, Any]) -> str:
    if values["DISC"] > 0 or any(values[name] != value for name, value in _ASSUMED.items()):
        return ""
    growth = f"{values['GROWTH']} {values['CROWD']}" if values["REPRO"] > 0 else "geometric"
    attacks = "random" if math.isinf(values["AK"]) else "clumped"
    names = {
        ("geometric", "random", "NONE"): "Nicholson–Bailey",
        ("geometric", "clumped", "NONE"): "May",
        ("geometric", "random", "HASSELL"): "Hassell–Varley",
        ("RICKER BEFORE", "random", "NONE"): "Beddington–Free–Lawton",
    }
    return names.get((growth, attacks, values["INTERFERE"]), "")
