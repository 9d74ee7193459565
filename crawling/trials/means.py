"""Tables of means: the number of trials behind each row, and their spread."""

from crawling.basics.errors import CrawlingError
from crawling.trials import evidence
from crawling.trials.ambiguity import AmbiguousError, Choice
from crawling.trials.claimants import counts_trials
from crawling.trials.evidence import Column
from crawling.trials.headings import FATES, LIKELY, POSSIBLE, SURE, Role
from crawling.trials.roles import Roles, settle
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense, sense_of, words_of

_MEASUREMENTS = {Sense.MEAN, Sense.SHARE, Sense.RATE, Sense.QUANTITY, Sense.LENGTH}
_MOST_WHOLE_MEANS = 5  # more means than this are hardly all whole numbers


def spreads_of(outcome: Column, free: list[Column]) -> list[Column]:
    """The columns that hold the SE or the SD of this one, and not of something else."""
    return [each for each in spreads_by_heading(outcome, free) if _belongs_to(each, outcome, free)]


def _belongs_to(spread: Column, outcome: Column, free: list[Column]) -> bool:
    """A heading that is just SE or SD speaks of the nearest measurement to its left."""
    if set(words_of(spread.heading)) & set(words_of(outcome.heading)) or spread.senses & FATES:
        return True
    to_the_left = [
        each
        for each in [*free, outcome]
        if each.at < spread.at
        and (each is outcome or (each.is_numeric and each.senses & _MEASUREMENTS))
    ]
    return max(to_the_left, key=lambda each: each.at, default=outcome) is outcome


def spreads_by_heading(outcome: Column, free: list[Column]) -> list[Column]:
    """The columns of an SE or an SD whose headings name nothing but this one."""
    neutral = {Sense.SE, Sense.SD, Sense.SPREAD, Sense.COUNT, Sense.PREY, Sense.FILLER}
    neutral |= outcome.senses & {Sense.EATEN, Sense.ALIVE}
    own_words = words_of(outcome.heading)
    return [
        each
        for each in free
        if each.is_numeric
        and {Role.SE, Role.SD} & each.claims.keys()
        and all(word in own_words or sense_of(word) in neutral for word in words_of(each.heading))
    ]


def has_means(outcome: Column, free: list[Column]) -> bool:
    """Whether the heading of the counts, or a column of their spread, says that they are means."""
    if Sense.MEAN in outcome.senses:
        return True
    # Raw trials often have their means and errors beside them.
    means_are_elsewhere = any(
        Sense.MEAN in each.senses and {Role.EATEN, Role.ALIVE} & each.claims.keys() for each in free
    )
    looks_raw = evidence.is_whole(outcome.values) and outcome.numbers.size > _MOST_WHOLE_MEANS
    return bool(spreads_of(outcome, free)) and not (means_are_elsewhere or looks_raw)


def choose_means(sheet: Sheet, free: list[Column], roles: Roles) -> None:
    """Find the number of trials behind each row, and their spread, if the rows are means."""
    outcome = roles.columns[roles.outcome]
    has_spread = Role.SE in roles or Role.SD in roles
    if Role.REPS not in roles and (has_spread or has_means(outcome, free)):
        _choose_reps(sheet, free, roles)
    if Role.REPS not in roles and has_spread:
        raise CrawlingError("SE= and SD= need REPS=, the number of trials behind each row")
    if Role.REPS not in roles or roles.numbers.get(Role.REPS) == 1 or has_spread:
        return
    found = spreads_of(outcome, free)
    for role in (Role.SD, Role.SE):  # an SD loses less to rounding
        if sure := [each for each in found if each.strength(role) == SURE]:
            settle(sheet, roles, role, {each: each.values for each in sure}, f"the {role}")
            return
    if found:
        name = sheet.name_of(found[0].at)
        raise AmbiguousError(
            f"the column {sheet.heading(found[0].at)} may be a standard error or a standard "
            "deviation",
            (Choice(keys=[(Role.SE, name)]), Choice(keys=[(Role.SD, name)])),
        )


def _choose_reps(sheet: Sheet, free: list[Column], roles: Roles) -> None:
    outcome = roles.columns[roles.outcome]
    whole = [each for each in free if each.is_numeric and evidence.is_whole(each.values)]
    found = [
        each for each in whole if each.strength(Role.REPS) >= LIKELY or counts_trials(each, outcome)
    ]
    if found:
        values = {each: each.values for each in found}
        settle(sheet, roles, Role.REPS, values, "the number of trials behind each mean")
    elif possible := [each for each in whole if each.strength(Role.REPS) == POSSIBLE]:
        choices = [Choice(keys=[(Role.REPS, sheet.name_of(each.at))]) for each in possible]
        choices.append(Choice(keys=[(Role.REPS, "1")], meaning="if each row is one trial"))
        if evidence.varies(possible[0]):  # then it more likely numbers the replicates
            choices.reverse()
        raise AmbiguousError("cannot tell how many trials are behind each mean", tuple(choices))
