"""Named sets of inputs. Each lists how it differs from the declared defaults."""

from typing import NamedTuple

from crawling.basics.declare import Value
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import listed
from crawling.common.variables import DEFAULTS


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

# Stored scripts start from MANTID, so its values can never change.
PRESETS = {
    "MANTID": Preset("a mantid eating houseflies: the defaults", {}),
    "MAY": Preset("May's (1978) parasitoid, stable when AK < 1", _PARASITOID | {"AK": 0.5}),
    "NICHOLSON": Preset(
        "the Nicholson–Bailey parasitoid, which is never stable",
        _PARASITOID | {"AK": float("inf"), "NGEN": 20},
    ),
}


def preset_values(name: str) -> dict[str, Value]:
    """All the inputs but PACE, which is the user's taste and no part of the science."""
    if name.upper() not in PRESETS:
        raise CrawlingError(f"PRESET takes {listed(list(PRESETS), 'or')}, not {quoted(name)}")
    values = DEFAULTS | PRESETS[name.upper()].values
    del values["PACE"]
    return values
