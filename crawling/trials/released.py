"""How version 1.0 knew a heading. The companion scripts that it wrote are still read so."""

import re

from crawling.trials.headings import Role
from crawling.trials.sheet import key_of

_USUAL = {
    Role.PREY: """density dens preydensity initialdensity initial initialprey preyinitial n0
        ninitial nprey numprey npreyoffered npreysupplied ninitialprey preynumber offered
        preyoffered noffered numberoffered supplied preysupplied initialnumber initialpreydensity
        ano tano""",
    Role.EATEN: """eaten neaten numeaten numbereaten preyeaten npreyeaten ne killed nkilled kills
        numberkilled preykilled npreykilled consumed nconsumed numberconsumed preyconsumed
        npreyconsumed consumption attacked parasitized parasitised anha""",
    Role.TIME: """time duration triallength trialduration trialtime exposure hours hrs minutes mins
        days weeks timeh timehr timehours timemin timeminutes timed timedays times timesec
        timeseconds durationh durationmin""",
    Role.PRED: """npredator npredators npred npreds pred preds predators numpredators
        predatornumber""",
}
USUAL = {role: set(names.split()) for role, names in _USUAL.items()}
LAST_RESORT = {Role.PREY: {"prey", "n", "no"}, Role.EATEN: {"na"}}  # if they hold numbers
HEADER_KEYS = set().union(*USUAL.values(), LAST_RESORT[Role.PREY])
UNITS = {
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "day": "d|days?",
    "week": "wks?|weeks?",
}


def is_usual(heading: str, role: Role) -> bool:
    return key_of(heading) in USUAL.get(role, ())


def is_last_resort(heading: str, role: Role) -> bool:
    return key_of(heading) in LAST_RESORT.get(role, ())


def unit_in(heading: str) -> str | None:
    """The unit of time that is the last word of a heading."""
    words = re.findall(r"[a-z]+", re.sub(r"^(time|duration)", "", heading.casefold()))
    for unit, spellings in UNITS.items():
        if words and re.fullmatch(spellings, words[-1]):
            return unit
    return None
