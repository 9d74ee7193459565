"""How a file of counts was read, and what in it needs a second look."""

import re
from itertools import dropwhile

import numpy as np

from crawling.basics.text import counted, listed, printable, rounded
from crawling.common.block import Block
from crawling.common.units import per_of
from crawling.counts.keys import GENERATION
from crawling.counts.series import Counts
from crawling.dynamics.interface import Clock
from crawling.trials.rows import spans_of
from crawling.trials.units import area_unit_in
from crawling.trials.words import Sense, sense_of, words_of

_MOST_SPANS = 8
_SPECIES = {"PREY": "prey", "PRED": "predators"}


def account(counts: Counts) -> str:
    """The counts and the columns that were used, as one paragraph."""
    numbers = np.sum([(~np.isnan(each.counts)).sum(axis=0) for each in counts.series], axis=0)
    parts = [
        f"{counted(int(number), 'count')} of {species}{_source(counts, name, species)}"
        for (name, species), number in zip(_SPECIES.items(), numbers, strict=True)
        if name in counts.read_as
    ]
    span = rounded(max(each.times[-1] for each in counts.series), 4)
    unit = counts.unit or "unit"
    unit += "s" if span != "1" and unit not in ("h", "min", "s") else ""
    series = f" in {len(counts.series)} series" if len(counts.series) > 1 else ""
    time = _source(counts, "TIME", counts.unit)
    text = f"{counts.file_name}: {listed(parts)}{series}, over {span} {unit}{time}."
    if counts.origins:
        alone = len(counts.series) == 1
        text += f" Time 0 is {counts.origins[0] if alone else 'the first count of each series'}."
    return printable(text)


def _source(counts: Counts, key: str, word: str) -> str:
    """The column that was used, unless its heading is just the `word` for it."""
    name = counts.read_as[key].replace("m²", "m2")  # or it would be given PER's word
    return "" if name.casefold().removesuffix("s") == word.removesuffix("s") else f" ({name})"


def _other_unit(counts: Counts, per: str) -> str:
    """What a heading such as "aphids/leaf" says that the counts are per, unless that is `per`."""
    for key in ("PREY", "PRED", "COUNT"):
        words = words_of(counts.read_as.get(key, ""))
        after = dropwhile(lambda word: sense_of(word) is not Sense.PER, words)
        unit = " ".join(list(after)[1:])
        is_ours = unit.startswith(" ".join(words_of(per))) or (
            area_unit_in(unit) == per and not unit[0].isdigit()
        )
        if unit and not is_ours:
            return re.sub(r"(?<=m) (?=[23]\b)", "", unit)
    return ""


def reading_cautions(counts: Counts, block: Block) -> list[str]:
    clock, lines = block.setup().dynamics.clock, []
    if counts.area == 1 and (unit := _other_unit(counts, per_of(block.inputs))):
        lines.append(
            f"Caution: the heading says per {unit}, but the counts are taken as per m². "
            "AREA= converts them, and SET PER only renames the unit."
        )
    if clock is Clock.DAYS and not counts.unit:
        lines.append(
            f"{counts.read_as['TIME']} gives no unit, and is read in days; UNIT= changes that."
        )
    elif clock is Clock.GENERATIONS and counts.unit != GENERATION:
        unit = counts.unit or "unit of time"
        lines.append(f"With BREED = SEASONAL, each {unit} is taken as one generation.")
    if counts.unused:
        name = next(name for name in _SPECIES if name not in counts.read_as)
        others = listed(list(counts.unused[:_MOST_SPANS]), "or")
        lines.append(
            f"No column of {_SPECIES[name]} was recognised. If {others} is one, "
            "give PREY= and PRED=."
        )
    if spans := spans_of(counts.undated):
        shown = spans if len(spans) <= _MOST_SPANS else [*spans[:_MOST_SPANS], "more"]
        lines.append(f"Counts with no time are left out (line {listed(shown)}).")
    return list(map(printable, lines))
