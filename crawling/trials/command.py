"""How a file was read, written out as the keys of a FIT line."""

from crawling.basics.text import exactly, quote
from crawling.trials.dataset import (
    Dataset,
)
from crawling.trials.headings import Role
from crawling.trials.keys import RELEASED_KEYS, Pairs


def fit_command(dataset: Dataset, pairs: Pairs) -> str:
    """The line of a companion script that repeats this fit.

    It names every column, so that it is read the same whatever FIT later learns to recognise.
    """
    source, account, sheet = dataset.source, dataset.account, dataset.sheet
    pairs = [(name, text) for name, text in pairs if name != "CHECK"]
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
        given = dict(pairs)
        pairs += [(name, text) for name, text in spelled.items() if name not in given]
    words = [f"{name}={quote(text)}" for name, text in pairs]
    if source.path is None:
        return " ".join(["FIT", source.name, *words])
    file = quote(str(source.path.absolute()))
    return " ".join(["FIT", file, *words, f"CHECK={source.fingerprint}"])
