"""The columns with the best claim to hold the prey offered, or what became of them."""

from crawling.trials import evidence, released
from crawling.trials.evidence import Column
from crawling.trials.headings import LIKELY, POSSIBLE, SURE, Role, Strength
from crawling.trials.words import Sense, words_of

_SPREADS = {Sense.SE, Sense.SD, Sense.SPREAD}
_NO_COUNTS = {
    *(Sense.SHARE, Sense.QUANTITY, Sense.LENGTH, Sense.AREA, Sense.LABEL, Sense.PREDATOR),
    *(Sense.TIME, Sense.OTHER_TIME, Sense.OTHER_STATISTIC, Sense.REPLICATES, *_SPREADS),
}


def _claiming(columns: list[Column], role: Role, strength: Strength) -> list[Column]:
    """The columns of numbers that have just this claim."""
    return [each for each in columns if each.strength(role) == strength and each.is_numeric]


def _unreadable(columns: list[Column], role: Role) -> list[Column]:
    """Columns with the right heading and no numbers, whose cells will be refused by line."""
    return [each for each in columns if each.strength(role) == SURE and not each.is_numeric]


def unclaimed(columns: list[Column]) -> list[Column]:
    """The columns that could hold counts, for all that their headings say."""
    return [
        each
        for each in columns
        if each.is_numeric
        and not each.senses & _NO_COUNTS
        and max(each.claims.values(), default=Strength.NONE) < SURE
        and not evidence.numbers_the_rows(each)
        and not evidence.is_share(each.values)
    ]


def counts_trials(column: Column, mean: Column) -> bool:
    """Whether a column is the number of trials behind another, as eaten_n is beside eaten_mean."""
    words = words_of(mean.heading)
    if "mean" not in words or 2 * len(mean.texts) <= mean.values.size:  # as beside raw trials
        return False
    sizes = [tuple(size if word == "mean" else word for word in words) for size in ("n", "count")]
    return words[-1] == "mean" and words_of(column.heading) in sizes


def outcome_columns(free: list[Column], replaced: bool) -> list[tuple[Role, Column]]:
    """The columns with the best claim to say what became of the prey."""

    def claiming(role: Role, strength: Strength) -> list[tuple[Role, Column]]:
        if role is Role.ALIVE and replaced:
            return []
        return [(role, each) for each in _claiming(free, role, strength)]

    def counting(found: list[tuple[Role, Column]]) -> list[tuple[Role, Column]]:
        # Mean counts can all be under 1 as well.
        return [
            (role, each)
            for role, each in found
            if Sense.MEAN in each.senses or not evidence.is_share(each.values)
        ]

    sure = claiming(Role.EATEN, SURE)
    sure = [(role, each) for role, each in sure if not any(counts_trials(each, c) for c in free)]
    likely = claiming(Role.EATEN, LIKELY)
    survivors = claiming(Role.ALIVE, SURE) or claiming(Role.ALIVE, LIKELY)
    usual = [(role, each) for role, each in likely if released.is_usual(each.heading, role)]
    return (
        counting(sure + usual)
        or [(role, each) for role, each in likely if released.is_last_resort(each.heading, role)]
        or counting(likely + survivors)
        or sure + usual
        or counting(claiming(Role.EATEN, POSSIBLE) + claiming(Role.ALIVE, POSSIBLE))
        or [(Role.EATEN, each) for each in _unreadable(free, Role.EATEN)]
    )


def prey_columns(free: list[Column]) -> list[Column]:
    """The columns with the best claim to hold the prey offered."""
    sure = _claiming(free, Role.PREY, SURE)
    likely = _claiming(free, Role.PREY, LIKELY)
    likely = [
        each
        for each in likely
        if each.senses != {Sense.COUNT} or not evidence.numbers_the_rows(each)
    ]
    has_means = any(each.senses & {Sense.MEAN, *_SPREADS} for each in free)
    if has_means:  # beside a mean, n is the number of trials
        bare = [each for each in likely if Role.REPS in each.claims]
        bare = [each for each in bare if each.heading == "n"] or bare
        if any(evidence.varies(each) for each in sure + likely if each not in bare):
            likely = [each for each in likely if each not in bare]
    if any(map(evidence.varies, sure)):
        # Density may be that of the predators, if another column is just Prey or N.
        return sure + [each for each in likely if released.is_last_resort(each.heading, Role.PREY)]
    unnamed = dict.fromkeys(_claiming(free, Role.PREY, POSSIBLE) + unclaimed(free))
    return sure + likely or list(unnamed) or _unreadable(free, Role.PREY)
