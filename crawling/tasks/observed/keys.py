"""All the keys of OBSERVED."""

from dataclasses import dataclass

from crawling.counts.keys import Layout
from crawling.trials.keys import key, keys_of, yes_or_no


@dataclass(frozen=True, kw_only=True)
class Placing:
    new: bool = key(
        False, "YES for a graph of their own", parse=yes_or_no, choices=("YES", "NO"), shown="NO"
    )


KEYS = keys_of(Layout) | keys_of(Placing)
