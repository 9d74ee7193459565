"""All the keys of FIT. The shell loads this at start-up, so it must not import SciPy."""

import math
from dataclasses import dataclass

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import number
from crawling.trials.keys import (
    Pairs,
    is_released_line,
    key,
    keys_of,
    record_from,
    whole,
    yes_or_no,
)
from crawling.trials.reading import Reading

MOST_RESAMPLES = 100_000
STARVED = math.inf  # a hunger; at most HK of it is used


def _hunger(name: str, text: str) -> float | None:
    words = {"STEADY": None, "STARVED": STARVED}
    if text.strip().upper() in words:
        return words[text.strip().upper()]
    try:
        if 0 <= (grams := number(text)) < math.inf:
            return grams
    except CrawlingError:
        pass
    raise CrawlingError(f"{name} must be STEADY, STARVED or a hunger in grams, not {quoted(text)}")


@dataclass(frozen=True, kw_only=True)
class Method:
    """The keys that say what to fit, and how."""

    model: str = key(
        "", "a model, or several to rank", offers="model", shown="TYPE1,TYPE2,TYPE3,IVLEV,SSS"
    )
    free: str = key(
        "", "variables to estimate, such as VR,AM; the rest keep their values", offers="variable"
    )
    bounds: tuple[str, ...] = key(
        (), 'limits on estimates: "K3>=0", "0<=Q<=1"; may be repeated', repeats=True
    )
    interfere: str = key(
        "AUTO",
        "a form of interference; AUTO tries them if the predators vary",
        choices=("AUTO", "NONE", "BEDDINGTON", "CROWLEY", "HASSELL"),
        shown="AUTO",
    )
    dispersion: str = key(
        "ROBUST",
        "for overdispersed counts: ROBUST errors, a FITTED spread, or NONE",
        choices=("ROBUST", "FITTED", "NONE"),
        shown="ROBUST",
    )
    shared: str = key("", "variables that are equal in all the groups of BY", offers="variable")
    slope: tuple[str, ...] = key(
        (),
        'a trend: "SA~x", "SA~log(x)", "SA~hump(x)" or "SA~arrhenius(x)"; may be repeated',
        repeats=True,
    )
    at: tuple[str, ...] = key(
        (), 'where on a trend to give the values: "Temperature=20"', repeats=True, shown="the mean"
    )
    controls: str = key(
        "ASIDE",
        "from trials with no predator, USE fits the prey's own deaths and GROW their increase",
        choices=("ASIDE", "USE", "GROW"),
        shown="ASIDE",
    )
    reattack: bool | None = key(
        None,
        "YES for a parasitoid that meets its hosts again; sets DISC to match",
        parse=yes_or_no,
        choices=("YES", "NO"),
        shown="NO",
    )
    start: float | None = key(
        None,
        "HOLLING's hunger as a trial starts: STEADY, STARVED or grams",
        parse=_hunger,
        choices=("STEADY", "STARVED"),
        shown="STEADY",
    )
    residuals: bool = key(
        True, "whether to draw them", parse=yes_or_no, choices=("YES", "NO"), shown="YES"
    )
    boot: int = key(
        999, "bootstrap resamples, 0 for none", parse=whole(0, MOST_RESAMPLES), shown="999"
    )
    seed: int = key(1973, "the seed of the resamples", parse=whole(0, 2**53), shown="1973")


KEYS = keys_of(Reading) | keys_of(Method)

# What a companion that version 1.0 wrote means by saying nothing of these keys
_AS_RELEASED = [("DISPERSION", "NONE"), ("INTERFERE", "NONE"), ("RESIDUALS", "NO")]
_SPELLED_OUT = ("DISPERSION", "INTERFERE", "CONTROLS", "START", "RESIDUALS", "BOOT", "SEED")


def method_from(pairs: Pairs) -> Method:
    return record_from(Method, pairs + _AS_RELEASED if is_released_line(pairs) else pairs)


def spelled_out(pairs: Pairs) -> Pairs:
    """With the defaults written in, so that a companion script does not depend on them."""
    if is_released_line(pairs):
        return pairs
    given = dict(pairs)
    return pairs + [(name, KEYS[name].shown) for name in _SPELLED_OUT if name not in given]
