"""All the keys of CALIBRATE. The shell loads this at start-up, so it must not import SciPy."""

from dataclasses import dataclass

from crawling.counts.keys import Layout
from crawling.tasks.values import between_commas
from crawling.trials.keys import key, keys_of, whole

MOST_RESAMPLES = 10_000


@dataclass(frozen=True, kw_only=True)
class Method:
    free: tuple[str, ...] = key(
        (),
        "the inputs to estimate, such as RGROW,PDIE; the rest keep their values",
        parse=lambda _name, text: tuple(filter(None, between_commas(text))),
        offers="variable",
    )
    boot: int = key(
        199, "bootstrap resamples, 0 for none", parse=whole(0, MOST_RESAMPLES), shown="199"
    )
    seed: int = key(
        1973, "the seed of the search and the resamples", parse=whole(0, 2**53), shown="1973"
    )


KEYS = keys_of(Method) | keys_of(Layout)
