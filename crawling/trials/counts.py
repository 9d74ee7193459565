"""Choosing the columns of prey offered and of prey eaten, by their headings and their values."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.trials import evidence, released
from crawling.trials.ambiguity import AmbiguousError, Choice
from crawling.trials.evidence import Column
from crawling.trials.headings import FATES, LIKELY, NOT_PLAIN_COUNTS, POSSIBLE, SURE, Role, Strength
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense, words_of

_MOST_GUESSES = 20  # columns that are tried on their values alone
_OUTCOMES = (Role.EATEN, Role.ALIVE)
_SPREADS = {Sense.SE, Sense.SD, Sense.SPREAD}
_NO_COUNTS = {
    *(Sense.SHARE, Sense.QUANTITY, Sense.LENGTH, Sense.AREA, Sense.LABEL, Sense.PREDATOR),
    *(Sense.TIME, Sense.OTHER_TIME, Sense.OTHER_STATISTIC, Sense.REPLICATES, *_SPREADS),
}


@dataclass(frozen=True, kw_only=True)
class Counts:
    """One way to read the counts."""

    prey: Column
    outcome: Column
    role: Role  # of the outcome: EATEN or ALIVE

    @property
    def eaten(self) -> Array:
        if self.role is Role.ALIVE:
            return self.prey.values - self.outcome.values
        return self.outcome.values


def choose_counts(
    sheet: Sheet, given: dict[Role, Column], free: list[Column], *, replaced: bool
) -> tuple[Counts, list[Counts]]:
    """The reading that the evidence settles on, and those that it only makes less likely.

    `given` holds the columns that keys have named, and `free` all the others.
    """
    if not given and _has_densities_across(sheet, free):
        raise CrawlingError(
            "the densities seem to run across the top; FIT needs a header such as density,eaten "
            "and a row for each trial, or density,rep1,rep2 and a row for each density"
        )
    outcomes = [(role, column) for role, column in given.items() if role in _OUTCOMES]
    outcomes = outcomes or _outcomes(free, replaced)
    preys = [given[Role.PREY]] if Role.PREY in given else _preys(free)
    readings = [
        Counts(prey=prey, outcome=outcome, role=role)
        for prey in preys[:_MOST_GUESSES]
        for role, outcome in outcomes[:_MOST_GUESSES]
        if prey is not outcome
    ]

    def is_named(column: Column, role: Role, least: Strength) -> bool:
        return role in given or column.strength(role) >= least

    def is_possible(each: Counts) -> bool:
        return replaced or evidence.mostly_within(each.outcome.values, each.prey.values)

    def has_sum(each: Counts) -> bool:
        others = [column for column in free if column not in (each.prey, each.outcome)]
        return any(evidence.add_up(each.outcome, column, each.prey) for column in others)

    # A heading is believed against its values, so that a slip in the file is shown by its line.
    readings = [
        each
        for each in readings
        if is_possible(each)
        or (is_named(each.prey, Role.PREY, LIKELY) and is_named(each.outcome, each.role, LIKELY))
    ]
    if not readings:
        raise _not_found(sheet, free, has_outcome=any(is_named(c, r, LIKELY) for r, c in outcomes))
    readings = _preferring(readings, is_possible)
    readings = _preferring(readings, lambda each: evidence.varies(each.prey))
    plausible = _distinct(readings)
    readings = _distinct(_preferring(readings, has_sum))
    if len(readings) > 1:
        readings = _as_before(readings)

    best = readings[0]
    names_prey = is_named(best.prey, Role.PREY, LIKELY)
    names_outcome = is_named(best.outcome, best.role, LIKELY)
    # If only one column will do, and the other heading is clear, it is taken with a caution.
    knows_prey = names_prey or has_sum(best) or (names_outcome and evidence.varies(best.prey))
    is_plain = best.role in best.outcome.claims and not best.outcome.senses & NOT_PLAIN_COUNTS
    knows_outcome = names_outcome or (is_plain and (names_prey or has_sum(best)))
    if len(readings) > 1 or not knows_outcome or not knows_prey:
        asks_prey = len({each.prey for each in readings}) > 1 or not knows_prey
        raise _which_prey(sheet, readings) if asks_prey else _which_outcome(sheet, readings, free)
    rivals = [
        each
        for each in plausible
        if not _agree(each, best)
        and is_named(each.prey, Role.PREY, LIKELY)
        and is_named(each.outcome, each.role, LIKELY)
    ]
    # CrabDensity may be that of the predators, if more were eaten and another column will do.
    may_be_predators = Role.PRED in best.prey.claims and not released.is_usual(
        best.prey.heading, Role.PREY
    )
    if (
        may_be_predators
        and Role.PREY not in given
        and not evidence.mostly_within(best.eaten, best.prey.values)
    ):
        rivals += [
            replace(best, prey=each)
            for each in _unclaimed(free)
            if each is not best.outcome
            and evidence.varies(each)
            and evidence.mostly_within(best.eaten, each.values)
        ]
    return best, rivals


def _has_densities_across(sheet: Sheet, columns: list[Column]) -> bool:
    """Whether rising numbers head the columns, each with no larger count below it."""
    if any(
        each.strength(Role.EATEN) == SURE and not re.search("[0-9]", each.heading)
        for each in columns
    ):
        return False
    tops = []
    for each in columns:
        top = each.heading if any(sheet.header) else sheet.rows[0].cells[each.at]
        found = re.fullmatch(r"[^0-9]*([0-9]+)[^0-9]*", top)
        if found and each.is_numeric and each.numbers.max() <= int(found[1]):
            tops.append(int(found[1]))
    rises = tops == sorted(set(tops))
    return rises and len(tops) >= max(3, len(columns) - 1) and len(sheet.rows) > 1


def _claiming(columns: list[Column], role: Role, strength: Strength) -> list[Column]:
    """The columns of numbers that have just this claim."""
    return [each for each in columns if each.strength(role) == strength and each.is_numeric]


def _unreadable(columns: list[Column], role: Role) -> list[Column]:
    """Columns with the right heading and no numbers, whose cells will be refused by line."""
    return [each for each in columns if each.strength(role) == SURE and not each.is_numeric]


def _unclaimed(columns: list[Column]) -> list[Column]:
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


def _outcomes(free: list[Column], replaced: bool) -> list[tuple[Role, Column]]:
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
        or [(Role.EATEN, each) for each in _unclaimed(free)]
    )


def _preys(free: list[Column]) -> list[Column]:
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
    likely = sure + likely
    possible = _claiming(free, Role.PREY, POSSIBLE)
    return (
        likely
        or [each for each in possible if not evidence.numbers_the_rows(each)]
        or _unclaimed(free)
        or _unreadable(free, Role.PREY)
    )


def _preferring(readings: list[Counts], test: Callable[[Counts], bool]) -> list[Counts]:
    return [each for each in readings if test(each)] or readings


def _agree(one: Counts, other: Counts) -> bool:
    same_prey = one.prey is other.prey or evidence.alike(one.prey.values, other.prey.values)
    return same_prey and (one.outcome is other.outcome or evidence.alike(one.eaten, other.eaten))


def _distinct(readings: list[Counts]) -> list[Counts]:
    """One of each set of readings that give the same counts: one with usual headings, if any."""
    kept: list[Counts] = []
    for each in sorted(readings, key=_usual_headings, reverse=True):
        if not any(_agree(each, other) for other in kept):
            kept.append(each)
    return kept


def _usual_headings(counts: Counts) -> int:
    usual_prey = released.is_usual(counts.prey.heading, Role.PREY)
    return usual_prey + released.is_usual(counts.outcome.heading, counts.role)


def _as_before(readings: list[Counts]) -> list[Counts]:
    """The one reading that version 1.0 made, if it made one, so that old scripts still run."""
    usual = [
        each
        for each in readings
        if released.is_usual(each.prey.heading, Role.PREY)
        and (
            released.is_usual(each.outcome.heading, each.role)
            or released.is_last_resort(each.outcome.heading, each.role)
        )
    ]
    return usual if len(usual) == 1 else readings


def _not_found(sheet: Sheet, free: list[Column], *, has_outcome: bool) -> CrawlingError:
    if not any(sheet.header):
        return CrawlingError(
            "FIT needs a header, such as density,eaten, and a row for each trial; "
            "or give the columns by position, as in PREY=1 EATEN=2"
        )
    role = Role.PREY if has_outcome else Role.EATEN
    message = f"cannot tell which column is {role}; name it with {role}=, as {sheet.listing()}"
    shares = [
        each
        for each in free
        if each.senses & FATES and (Sense.SHARE in each.senses or evidence.is_share(each.values))
    ]
    if shares and not has_outcome:
        message += f"; {sheet.heading(shares[0].at)} is a share, and FIT needs counts"
    return CrawlingError(message)


def _which(sheet: Sheet, what: str, choices: list[Choice]) -> AmbiguousError:
    question = f"cannot tell which column holds the prey {what}"
    if not any(sheet.header):
        question = f"FIT needs a header, or it {question}"
    return AmbiguousError(question, tuple(choices))


def _which_prey(sheet: Sheet, readings: list[Counts]) -> AmbiguousError:
    places = dict.fromkeys(each.prey.at for each in readings)
    return _which(
        sheet, "offered", [Choice(keys=[(Role.PREY, sheet.name_of(at))]) for at in places]
    )


def _which_outcome(sheet: Sheet, readings: list[Counts], free: list[Column]) -> AmbiguousError:
    first = readings[0]
    choices = [
        Choice(
            keys=[(each.role, sheet.name_of(each.outcome.at))],
            meaning="if it is a whole trial's count"
            if each.outcome.senses & NOT_PLAIN_COUNTS
            else "",
        )
        for each in readings
    ]
    if len(readings) == 1 and first.role not in first.outcome.claims:
        choices.append(Choice(keys=[(Role.ALIVE, sheet.name_of(first.outcome.at))]))
    stem = _stem_of_replicate(first.outcome)
    replicates = [each for each in free if each.is_numeric and _stem_of_replicate(each) == stem]
    if stem is not None and len(replicates) > 1:
        names = ",".join(sheet.name_of(each.at) for each in replicates)
        choices.insert(0, Choice(keys=[(first.role, names)], meaning="if each is a trial"))
    return _which(sheet, "eaten", choices)


def _stem_of_replicate(column: Column) -> str | None:
    """What a heading such as rep1 or "Tank B" shares with those of the other replicates."""
    found = re.fullmatch(r"(.*?)([0-9]+|[\W_][A-Za-z])", column.heading)
    is_in_time = re.search(r"[0-9]", column.heading) and Sense.TIME_UNIT in column.senses
    return found[1] if found and not is_in_time else None
