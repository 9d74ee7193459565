"""What a heading says its column holds, and how surely."""

import re
from enum import IntEnum, StrEnum
from functools import lru_cache

from crawling.trials.words import Sense, sense_of, senses_of, words_of


class Role(StrEnum):
    """What FIT can read from a column. Each is named by the key that chooses it."""

    PREY = "PREY"
    EATEN = "EATEN"
    ALIVE = "ALIVE"
    TIME = "TIME"
    PRED = "PRED"
    ARENA = "ARENA"
    REPS = "REPS"
    SE = "SE"
    SD = "SD"


class Strength(IntEnum):
    NONE = 0
    POSSIBLE = 1  # never taken without a question or a warning
    LIKELY = 2  # taken if no column has a better claim
    SURE = 3


Claims = dict[Role, Strength]
POSSIBLE, LIKELY, SURE = Strength.POSSIBLE, Strength.LIKELY, Strength.SURE

# The symbols of Holling, Rogers, Hassell and the R packages.
_SYMBOLS: dict[str, Claims] = {
    **{symbol: {Role.PREY: SURE} for symbol in ("n0", "nt0", "ano", "tano")},
    **{symbol: {Role.PREY: LIKELY} for symbol in ("no", "ni", "h0", "r0", "x0", "d0")},
    **{symbol: {Role.PREY: POSSIBLE} for symbol in ("x", "r", "d")},
    **{symbol: {Role.EATEN: SURE} for symbol in ("ne", "anha")},
    **{symbol: {Role.EATEN: LIKELY} for symbol in ("na", "nha", "nk", "npar")},
    **{symbol: {Role.EATEN: POSSIBLE} for symbol in ("y", "e", "k", "nc", "nd", "ha")},
    **{symbol: {Role.ALIVE: POSSIBLE} for symbol in ("nf", "ns", "n1")},
    **{symbol: {Role.PRED: POSSIBLE} for symbol in ("c", "c0", "pt")},
    **{symbol: {Role.TIME: POSSIBLE} for symbol in ("t", "tt", "dt")},
    "n": {Role.PREY: LIKELY, Role.REPS: LIKELY},
    "nt": {Role.PREY: POSSIBLE, Role.ALIVE: POSSIBLE},
    "h": {Role.PREY: POSSIBLE, Role.TIME: POSSIBLE},
    "p": {Role.PRED: POSSIBLE},
    "p0": {Role.PRED: SURE, Role.PREY: POSSIBLE},
    "np": {Role.PRED: POSSIBLE, Role.PREY: POSSIBLE},
}
_STATISTICS = {Sense.MEAN, Sense.SE, Sense.SD, Sense.SPREAD}
FATES = {Sense.EATEN, Sense.DEAD, Sense.OUTCOME, Sense.ALIVE}
_NOT_COUNTS = {Sense.QUANTITY, Sense.LENGTH, Sense.AREA, Sense.OTHER_TIME}
NOT_PLAIN_COUNTS = {Sense.SHARE, Sense.PART, Sense.RATE, Sense.PER_AREA, *_NOT_COUNTS}
# With more unknown words than a species' name has, a heading may mean anything.
_MOST_UNKNOWN = 2


@lru_cache(maxsize=4096)
def claims_of(heading: str) -> Claims:
    """The roles that a column with this heading may have."""
    senses, words = senses_of(heading), words_of(heading)
    if senses & {Sense.SHARE, Sense.OTHER_STATISTIC}:
        return {}
    if senses & _STATISTICS and Sense.MEAN not in senses:
        return _as_spread(senses)
    if _is_time(senses, words):
        return _as_time(senses, words)
    if symbol := _SYMBOLS.get(_symbol_in(heading)):
        return {} if senses & _NOT_COUNTS else symbol
    if _is_area(senses, words):
        return {Role.ARENA: POSSIBLE}
    if Sense.REPLICATES in senses:
        return {Role.REPS: SURE if senses <= {Sense.REPLICATES, Sense.COUNT} else POSSIBLE}
    if senses & FATES:
        return _as_fate(senses, words)
    if senses & _NOT_COUNTS or _is_label(senses, words):
        return {}
    if Sense.PREDATOR in senses:
        return _as_predators(senses, words)
    return _as_prey(senses, words)


def is_time_of_day(heading: str) -> bool:
    """Whether a heading such as start_time says when a trial began or ended."""
    senses, words = senses_of(heading), words_of(heading)
    is_moment = bool(senses & {Sense.START, Sense.END}) or words[-1:] in (("in",), ("out",))
    return is_moment and bool(Sense.TIME in senses or {"date", "hour", "day"} & set(words))


def _symbol_in(heading: str) -> str:
    """The heading without its brackets, its punctuation and the word mean."""
    words = words_of(re.sub(r"[(\[](?![0etf][)\]])[^()\[\]]*[)\]]", " ", heading))
    return "".join(word for word in words if sense_of(word) is not Sense.MEAN)


def _as_spread(senses: set[Sense]) -> Claims:
    if Sense.SE in senses:
        return {Role.SE: SURE}
    if Sense.SD in senses:
        return {Role.SD: SURE}
    return {Role.SE: POSSIBLE, Role.SD: POSSIBLE}


def _is_time(senses: set[Sense], words: tuple[str, ...]) -> bool:
    if senses & (FATES - {Sense.OUTCOME}) or senses & {Sense.RATE, Sense.DENSITY}:
        return False
    if senses & {Sense.TIME, Sense.PERIOD}:
        return not (Sense.DIGITS in senses and senses & {Sense.PREY, Sense.COUNT})
    if Sense.TIME_UNIT in senses:  # but prey_24h counts prey, and H or D may be a mere letter
        is_spelled = any(sense_of(word) is Sense.TIME_UNIT and len(word) > 1 for word in words)
        is_unit = (
            is_spelled
            or (len(words) > 1 and words[-1] in ("h", "s"))
            or words[0] in ("t", "length")
        )
        if is_unit:
            return not senses & {Sense.DIGITS, Sense.PREY}
    is_of_trial = bool({"trial", "experiment", "exp", "expt", "assay", "run", "test"} & set(words))
    return Sense.LENGTH in senses and is_of_trial and Sense.SPACE_UNIT not in senses


def _as_time(senses: set[Sense], words: tuple[str, ...]) -> Claims:
    if senses & {Sense.OTHER_TIME, Sense.QUANTITY, Sense.LABEL} or is_time_of_day(" ".join(words)):
        return {}
    usual = {Sense.TIME, Sense.PERIOD, Sense.TIME_UNIT, Sense.LENGTH, Sense.TRIAL, Sense.COUNT}
    usual |= {Sense.OFFERED, Sense.MEAN, Sense.FEEDING}
    unusual = [word for word in words if sense_of(word) not in {*usual, Sense.FILLER}]
    if unusual not in ([], ["t"]):
        return {Role.TIME: POSSIBLE}
    if not senses & {Sense.TIME, Sense.LENGTH}:
        # Day and Period more often say when a trial was run than how long it was.
        is_ordinal = bool(
            {"day", "hour", "week", "minute", "min", "second", "dia", "jour"} & set(words)
        )
        is_letter = words[-1] == "s" and not unusual  # which may as well mean small
        if (is_ordinal and not unusual) or is_letter or Sense.TIME_UNIT not in senses:
            return {Role.TIME: POSSIBLE}
    return {Role.TIME: LIKELY if Sense.FEEDING in senses else SURE}


def _is_area(senses: set[Sense], words: tuple[str, ...]) -> bool:
    if senses & {*FATES, Sense.PREY, Sense.PREDATOR, Sense.DENSITY, Sense.COUNT}:
        return False
    in_square_units = Sense.SPACE_UNIT in senses and "2" in words
    return Sense.AREA in senses or (Sense.TRIAL in senses and ("size" in words or in_square_units))


def _is_label(senses: set[Sense], words: tuple[str, ...]) -> bool:
    """Prey size is a label, but "Number of third instar larvae" is not."""
    is_counted = sense_of(words[0]) is Sense.COUNT if words else False
    return Sense.LABEL in senses and not (is_counted or senses & {Sense.DENSITY, Sense.OFFERED})


def _as_fate(senses: set[Sense], words: tuple[str, ...]) -> Claims:
    """The claims of a heading that says what became of the prey."""
    if Sense.PREDATOR in senses and not senses & {Sense.PREY, Sense.EATEN, Sense.OUTCOME}:
        return {}  # it says what became of the predators
    if Sense.ALIVE in senses and senses & {Sense.START, Sense.OFFERED}:
        return {Role.PREY: LIKELY}  # alive at the start
    if senses & _NOT_COUNTS and Sense.COUNT not in senses:
        return {}
    survived = (Sense.ALIVE in senses) != (Sense.NOT in senses)
    role = Role.ALIVE if survived else Role.EATEN
    is_doubtful = (
        senses & (NOT_PLAIN_COUNTS | {Sense.TIME})
        or _is_label(senses, words)
        or _mixes_fates(senses, words)
        or words[0] == "p"  # a proportion, or the prey
        or (Sense.COUNT not in senses and senses & FATES == {Sense.OUTCOME})
        or (Sense.COUNT not in senses and "survival" in words)
    )
    if is_doubtful:
        return {role: POSSIBLE}
    return {role: SURE if senses & {Sense.EATEN, Sense.ALIVE} else LIKELY}


def _mixes_fates(senses: set[Sense], words: tuple[str, ...]) -> bool:
    """Whether a heading such as "dead, not eaten" counts only some of the prey that are left."""
    if (
        Sense.NOT in senses
        and sum(sense_of(word) is Sense.UNKNOWN for word in words) > _MOST_UNKNOWN
    ):
        return True
    return (
        len(senses & {Sense.ALIVE, Sense.DEAD, Sense.NOT}) > 1
        or {Sense.ALIVE, Sense.EATEN} <= senses
    )


def _as_predators(senses: set[Sense], words: tuple[str, ...]) -> Claims:
    if senses & {Sense.PREY, Sense.NOT, Sense.PART, Sense.RATE, Sense.END}:
        return {Role.PRED: POSSIBLE}
    if senses & {Sense.COUNT, Sense.DENSITY, Sense.OFFERED, Sense.START, Sense.PER_AREA}:
        return {Role.PRED: SURE}
    if senses <= {Sense.PREDATOR, Sense.DIGITS}:
        is_plural = words[0].endswith(("s", "en", "i")) or words == ("pred",)
        return {Role.PRED: SURE if is_plural else LIKELY}
    return {Role.PRED: POSSIBLE}


def _as_prey(senses: set[Sense], words: tuple[str, ...]) -> Claims:
    """The claims of a heading that counts something, and names no fate and no predator."""
    if Sense.END in senses:
        return {Role.ALIVE: POSSIBLE if senses & {Sense.PART, Sense.PER_AREA} else LIKELY}
    last_word = words[-1] if len(words) > 1 else ""
    at_start = bool(senses & {Sense.START, Sense.OFFERED}) or "0" in words or last_word == "in"
    counts = bool(senses & {Sense.PREY, Sense.COUNT, Sense.DENSITY})
    if not at_start and Sense.DIGITS in senses and (Sense.TIME_UNIT in senses or "t" in words):
        # prey_24h may be the survivors, but day2 does not say what was counted.
        return {Role.ALIVE: POSSIBLE} if counts or Sense.UNKNOWN in senses else {}
    if last_word == "out":
        return {Role.ALIVE: POSSIBLE}
    claims: Claims = {}
    if senses & {Sense.PART, Sense.RATE}:
        claims[Role.PREY] = POSSIBLE
    elif Sense.PER_AREA in senses:
        claims[Role.PREY] = LIKELY
    elif at_start or Sense.DENSITY in senses or {Sense.PREY, Sense.COUNT} <= senses:
        claims[Role.PREY] = LIKELY if Sense.HUNTER in senses else SURE
    elif senses - {Sense.MEAN} == {Sense.PREY}:
        claims[Role.PREY] = LIKELY
    elif senses == {Sense.MEAN}:
        claims[Role.EATEN] = LIKELY
    elif Sense.MEAN in senses:
        claims[Role.EATEN] = POSSIBLE
    elif {"rep", "replicate", "replication", "repl", "trial"} & set(words):
        return {Role.REPS: SURE if words[0] in ("n", "num") else POSSIBLE}
    elif Sense.PREY in senses or (counts and Sense.TRIAL not in senses):
        claims[Role.PREY] = POSSIBLE
    # A count of some other animal may be of the predators.
    is_other_animal = Sense.HUNTER in senses or (Sense.UNKNOWN in senses and (counts or at_start))
    is_serial = Sense.TRIAL in senses and Sense.HUNTER not in senses
    if (is_other_animal or Sense.DENSITY in senses) and Sense.PREY not in senses and not is_serial:
        claims[Role.PRED] = POSSIBLE
    return claims
