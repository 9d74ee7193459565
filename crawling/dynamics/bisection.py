"""Narrowing down where something begins to fail, in many intervals at once."""

from collections.abc import Callable

import numpy as np

from crawling.basics.numerics import Array, Mask
from crawling.basics.progress import checkpoint


def first_failure(ladder: Array, failed: Mask) -> tuple[Array, Array]:
    """In each column, the rung before the first that failed, and that rung itself."""
    first, columns = failed.argmax(axis=0), np.arange(ladder.shape[1])
    return ladder[np.maximum(first - 1, 0), columns], ladder[first, columns]


def bisect(
    fails: Callable[[Array], Mask],
    kept: Array,
    lost: Array,
    *,
    rounds: int,
    tries: int = 1,
    precision: float = 0.0,
) -> tuple[Array, Array]:
    """Close in, from values that do not fail and values that do, on the failure nearest the former.

    `fails` takes an array [try, interval]. With one try a round halves each interval, and more
    tries pay where many cost little more than one. It stops early at the relative `precision`.
    """
    for _ in range(rounds):
        checkpoint()
        if (np.abs(lost - kept) <= precision * np.abs(lost)).all():
            break
        ladder = np.linspace(kept, lost, tries + 2)
        failed = np.ones(ladder.shape, dtype=bool)
        failed[0], failed[1:-1] = False, fails(ladder[1:-1])
        kept, lost = first_failure(ladder, failed)
    return kept, lost
