"""How a file was read, written out as the keys of a FIT line."""

from collections.abc import Mapping

from crawling.basics.text import exactly, quote
from crawling.trials.dataset import (
    Dataset,
)
from crawling.trials.headings import Role
from crawling.trials.keys import RELEASED_KEYS, Pairs
from crawling.trials.source import Source


def fit_command(dataset: Dataset, pairs: Pairs) -> str:
    """The line of a companion script that repeats this fit.

    It names every column, so that it is read the same whatever FIT later learns to recognise.
    """
    account, sheet = dataset.account, dataset.sheet
    spelled: dict[str, str] = {}
    if account.as_released:  # and so it must stay
        pairs = [(name, text) for name, text in pairs if name in RELEASED_KEYS]
    else:
        spelled = {"SHEET": sheet.title} if sheet.title else {}
        for role in Role:
            if role in account.columns:
                spelled[role] = sheet.name_of(account.columns[role])
            elif role in (Role.TIME, Role.PRED, Role.REPS):
                spelled[role] = exactly(account.numbers.get(role, 1.0))
        spelled["UNIT"] = account.unit
    return companion_line("FIT", dataset.source, pairs, spelled)


def companion_line(command: str, source: Source, pairs: Pairs, spelled: Mapping[str, str]) -> str:
    """The keys as they were given, then the `spelled` ones that were not, and the file's CHECK."""
    given = dict(pairs)
    pairs = [(name, text) for name, text in pairs if name != "CHECK"]
    pairs += [(name, text) for name, text in spelled.items() if name not in given]
    words = [f"{name}={quote(text)}" for name, text in pairs]
    if source.path is None:
        return " ".join([command, source.name, *words])
    file = quote(str(source.path.absolute()))
    return " ".join([command, file, *words, f"CHECK={source.fingerprint}"])
