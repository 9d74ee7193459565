"""Choosing the columns of prey offered and of prey eaten, by their headings and their values."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, permutations, product

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.trials import evidence, released, units
from crawling.trials.ambiguity import AmbiguousError, Choice, UnknownColumnError
from crawling.trials.claimants import outcome_columns, prey_columns, unclaimed
from crawling.trials.evidence import Column
from crawling.trials.headings import FATES, LIKELY, NOT_PLAIN_COUNTS, POSSIBLE, SURE, Role, Strength
from crawling.trials.keys import Pairs
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense, sense_of, words_of

_MOST_GUESSES = 20  # columns that are tried on their values alone
_OUTCOMES = (Role.EATEN, Role.ALIVE)
_WHICH_EATEN = "cannot tell which column holds the prey eaten"
_OFFERED = {"PREY": "a column, a number, or a sum as alive+eaten"}
_WHAT_BECAME = {"EATEN": "the prey eaten", "ALIVE": "the survivors"}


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
    outcomes = outcomes or outcome_columns(free, replaced)
    preys = [given[Role.PREY]] if Role.PREY in given else prey_columns(free)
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

    def is_clock(each: Counts) -> bool:
        """A bare Start, such as 900, beside an End that is later."""
        ends = [end for end in free if end.senses == {Sense.END} and end is not each.outcome]
        is_bare = each.prey.senses == {Sense.START} and Role.PREY not in given
        return is_bare and any(evidence.mostly_within(each.prey.values + 1, e.values) for e in ends)

    def has_evidence(each: Counts) -> bool:
        if is_clock(each):
            return False
        names_prey = is_named(each.prey, Role.PREY, LIKELY)
        names_outcome = is_named(each.outcome, each.role, LIKELY)
        if names_prey and names_outcome:
            return True  # even against its values, so that a slip in the file is shown by its line
        if not is_possible(each):
            return False
        by_values = names_outcome and evidence.may_be_densities(each.prey, each.outcome)
        return names_prey or has_sum(each) or by_values

    readings = _preferring(list(filter(has_evidence, readings)), is_possible)
    _ask_if_two_prey(sheet, readings)
    plausible = _distinct(readings)
    readings = _preferring(readings, lambda each: evidence.varies(each.prey))
    readings = _preferring(readings, lambda each: is_named(each.prey, Role.PREY, POSSIBLE))
    readings = _distinct(_preferring(readings, has_sum))
    if len(readings) > 1:
        readings = _preferring(_as_before(readings), lambda each: not _only_died(each, readings))

    # A choice is offered only among headings that name the role and that tell the columns apart.
    places = dict.fromkeys(each.prey for each in readings)
    are_named = all(
        is_named(each.prey, Role.PREY, LIKELY) and is_named(each.outcome, each.role, LIKELY)
        for each in readings
    )
    if len(places) > 1 and are_named:
        choices = [Choice(keys=[(Role.PREY, sheet.name_of(each.at))]) for each in places]
        raise AmbiguousError("cannot tell which column holds the prey offered", tuple(choices))
    has_prey = any(is_named(each, Role.PREY, LIKELY) for each in preys)
    has_outcome = any(is_named(each, role, LIKELY) for role, each in outcomes)
    if len(places) > 1 or (not readings and (has_outcome or not has_prey)):
        raise UnknownColumnError("cannot tell which column holds the prey offered", _OFFERED, sheet)
    twins = {
        each.outcome for each in plausible if each.outcome.heading == readings[0].outcome.heading
    }
    if len(twins) > 1:
        raise UnknownColumnError(_WHICH_EATEN, _WHAT_BECAME, sheet)
    if not readings:
        raise _no_outcome(sheet, free, preys)
    best = readings[0]
    # If only one column will do, and the other heading is clear, it is taken with a caution.
    is_doubtful = best.outcome.senses & NOT_PLAIN_COUNTS and not is_named(
        best.outcome, best.role, LIKELY
    )
    if len(readings) > 1 or is_doubtful:
        raise _which_outcome(sheet, readings, free)
    rivals = [
        each
        for each in plausible
        if not _agree(each, best)
        and is_named(each.prey, Role.PREY, LIKELY)
        and is_named(each.outcome, each.role, LIKELY)
    ]
    return best, rivals + ([] if Role.PREY in given else _if_it_counts_predators(best, free))


def _if_it_counts_predators(best: Counts, free: list[Column]) -> list[Counts]:
    """CrabDensity may be that of the predators, if more were eaten and another column will do."""
    prey = best.prey
    may_be_predators = Role.PRED in prey.claims and not released.is_usual(prey.heading, Role.PREY)
    if not may_be_predators or evidence.mostly_within(best.eaten, prey.values):
        return []
    return [
        replace(best, prey=each)
        for each in unclaimed(free)
        if each is not best.outcome
        and evidence.varies(each)
        and evidence.mostly_within(best.eaten, each.values)
    ]


def sum_of_fates(sheet: Sheet, columns: list[Column]) -> str:
    """PREY= as the survivors plus the eaten, if those are the only fates in the file."""
    fates = [each for each in columns if each.is_numeric and each.claims.keys() & set(_OUTCOMES)]
    alive, eaten = (
        [each for each in fates if each.strength(role) >= LIKELY and evidence.is_whole(each.values)]
        for role in (Role.ALIVE, Role.EATEN)
    )
    if len(fates) == 2 and len(alive) == len(eaten) == 1:
        return f"{sheet.name_of(alive[0].at)}+{sheet.name_of(eaten[0].at)}"
    return ""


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


def _only_died(counts: Counts, readings: list[Counts]) -> bool:
    """Dead prey that do not add up with the survivors to those offered are not all that went."""
    has_survivors = any(each.outcome.strength(Role.ALIVE) == SURE for each in readings)
    return has_survivors and counts.outcome.senses & FATES == {Sense.DEAD}


def _ask_if_two_prey(sheet: Sheet, readings: list[Counts]) -> None:
    choices = {}
    for one, other in permutations(readings, 2):
        tag, other_tag = (evidence.tag_of(each.prey, each.outcome) for each in (one, other))
        if tag - other_tag and other_tag - tag and one.prey is not other.prey:
            keys: Pairs = [
                (Role.PREY, sheet.name_of(one.prey.at)),
                (one.role, sheet.name_of(one.outcome.at)),
            ]
            if 0 in other.prey.numbers:
                keys.append(("WHERE", f"{sheet.name_of(other.prey.at)}=0"))
            alone = "for the trials without the other" if 0 in other.prey.numbers else ""
            choices[one.prey] = Choice(keys=keys, meaning=alone)
    if choices:
        question = "a second prey seems to share the arena, and FIT takes one at a time"
        raise AmbiguousError(question, tuple(sorted(choices.values(), key=lambda c: not c.meaning)))


def _no_outcome(sheet: Sheet, free: list[Column], preys: list[Column]) -> CrawlingError:
    question = _WHICH_EATEN
    replicates = [each for each in unclaimed(free) if _is_replicate(each)]
    are_distinct = len({each.heading for each in replicates}) == len(replicates) > 1
    if are_distinct and all(
        evidence.mostly_within(each.values, preys[0].values) for each in replicates
    ):
        return AmbiguousError(question, (_as_replicates(sheet, Role.EATEN, replicates),))
    for each in free:
        if each.senses & FATES and (Sense.SHARE in each.senses or evidence.is_share(each.values)):
            question = f"{sheet.heading(each.at)} is a share or the like, and FIT needs counts"
    return UnknownColumnError(question, _WHAT_BECAME, sheet)


def _which_outcome(sheet: Sheet, readings: list[Counts], free: list[Column]) -> AmbiguousError:
    choices = [
        Choice(
            keys=[(each.role, sheet.name_of(each.outcome.at))],
            meaning="if it is a whole trial's count"
            if each.outcome.senses & NOT_PLAIN_COUNTS
            else "",
        )
        for each in readings
    ]
    replicates = [each.outcome for each in readings if _is_replicate(each.outcome)]
    if len(replicates) > 1 and len({each.role for each in readings}) == 1:
        choices.insert(0, _as_replicates(sheet, readings[0].role, replicates))
    return AmbiguousError(_WHICH_EATEN, (*_as_wholes(sheet, readings, free), *choices))


def _as_wholes(sheet: Sheet, readings: list[Counts], free: list[Column]) -> Iterator[Choice]:
    """The count of a whole trial, where the columns hold one predator's, or one interval's."""
    parts = [each.outcome for each in readings if each.role is Role.EATEN]
    predators = [each for each in free if each.strength(Role.PRED) == SURE and each.is_numeric]
    for part, count in product(parts, predators):
        is_each = {Sense.PREDATOR, Sense.HUNTER} & set(map(sense_of, words_of(part.heading)))
        if is_each and (count.numbers > 1).any():
            whole = f"{sheet.name_of(part.at)}*{sheet.name_of(count.at)}"
            yield Choice(keys=[(Role.EATEN, whole)], meaning="if it is one predator's")
    are_timed = len(parts) > 1 and all(units.length_mentioned(each.heading) for each in parts)
    if are_timed and any((one.values > later.values).any() for one, later in pairwise(parts)):
        whole = "+".join(sheet.name_of(each.at) for each in parts)
        yield Choice(keys=[(Role.EATEN, whole)], meaning="if each counts one interval")


def _as_replicates(sheet: Sheet, role: Role, columns: list[Column]) -> Choice:
    names = ",".join(sheet.name_of(each.at) for each in columns)
    return Choice(keys=[(role, names)], meaning="if each is a trial")


def _is_replicate(column: Column) -> bool:
    """Whether a heading is like rep1, "Tank B", eaten_2 or just 3."""
    found = re.fullmatch(r"(.*?)((?<![.,0-9])[1-9][0-9]*|[\W_][A-Za-z])", column.heading)
    usual = {Sense.TRIAL, Sense.COUNT, Sense.PREY, *FATES}
    return bool(found and all(sense_of(word) in usual for word in words_of(found[1])))
