"""All the keys of FIT. The shell loads this at start-up, so it must not import SciPy."""

from dataclasses import dataclass

from crawling.trials.keys import key, keys_of, whole
from crawling.trials.reading import Reading

MOST_RESAMPLES = 100_000


@dataclass(frozen=True, kw_only=True)
class Method:
    """The keys that say what to fit, and how."""

    model: str = key(
        "", "one model", offers="model", shown="TYPE1, TYPE2, TYPE3, IVLEV and SSS, ranked by AICc"
    )
    free: str = key(
        "", "variables to estimate, such as VR,AM; the rest keep their values", offers="variable"
    )
    boot: int = key(
        999, "bootstrap resamples, 0 for none", parse=whole(0, MOST_RESAMPLES), shown="999"
    )
    seed: int = key(1973, "the seed of the resamples", parse=whole(0, 2**53), shown="1973")


KEYS = keys_of(Reading) | keys_of(Method)
