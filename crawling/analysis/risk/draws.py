"""Each history's own draw of the uncertain inputs, and of a fitted model and its values.

The draws are independent, so the sampling error of a share is the textbook's. They depend on SEED,
the input's name and the history's number alone: more histories, or one more uncertain input, leave
the others' draws as they were.
"""

from __future__ import annotations

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from crawling.basics.chance import Stream, random_numbers
from crawling.basics.declare import Uncertainty
from crawling.basics.numerics import Array, Indices
from crawling.basics.progress import Progress, part_of

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import Contender


@dataclass(frozen=True, kw_only=True)
class FitDraws:
    """What each history drew from a fit."""

    contenders: Sequence[Contender]
    model: Indices  # into `contenders`
    resample: Indices  # histories with the same number drew the same resample of the same model
    values: dict[str, Array]  # of each fitted variable; NaN where none was drawn
    without_resamples: tuple[str, ...]  # models that were drawn, and had only their estimates


def draw_inputs(uncertain: Mapping[str, Uncertainty], seed: int, count: int) -> dict[str, Array]:
    """The values of each uncertain input in `count` histories."""
    drawn = {}
    for label, span in uncertain.items():
        random = random_numbers(seed, Stream.INPUTS, zlib.crc32(label.encode()))
        shares = random.random_sample(count)
        if span.log:
            values = span.low * (span.high / span.low) ** shares
        else:
            values = span.low + (span.high - span.low) * shares
        drawn[label] = values.clip(span.low, span.high)  # rounding must not take one outside
    return drawn


def draw_fit(
    contenders: Sequence[Contender], seed: int, count: int, progress: Progress
) -> FitDraws:
    """A model by its weight, then one of its resamples, whose values go together."""
    for_model, for_resample = random_numbers(seed, Stream.FIT, 0).random_sample((count, 2)).T
    weights = np.cumsum([contender.weight for contender in contenders])
    model = weights.searchsorted(for_model * weights[-1], "right")
    resample = np.zeros(count, dtype=np.intp)
    values: dict[str, Array] = {}
    without_resamples = []
    drawn, numbered = np.unique(model).tolist(), 0
    for done, number in enumerate(drawn):
        contender, histories = contenders[number], model == number
        rows = contender.resamples(part_of(progress, done / len(drawn), (done + 1) / len(drawn)))
        if not len(rows):  # its histories all keep the estimates, which count as one resample
            without_resamples.append(contender.name)
            resample[histories], numbered = numbered, numbered + 1
            continue
        chosen = (for_resample[histories] * len(rows)).astype(np.intp)
        resample[histories] = numbered + chosen
        numbered += len(rows)
        for label, column in zip(contender.free, rows.T, strict=True):
            values.setdefault(label, np.full(count, np.nan))[histories] = column[chosen]
    return FitDraws(
        contenders=contenders,
        model=model,
        resample=resample,
        values=values,
        without_resamples=tuple(without_resamples),
    )
