"""Signs that a file of trials may not mean what FIT has taken it to mean."""

from collections.abc import Iterator

import numpy as np

from crawling.basics.text import exactly
from crawling.trials import evidence, units
from crawling.trials.cells import is_missing, value_of
from crawling.trials.dataset import Caution, Doubt, Trials
from crawling.trials.defaults import about_defaults, about_role
from crawling.trials.evidence import Column
from crawling.trials.headings import LIKELY, Role
from crawling.trials.means import spreads_by_heading
from crawling.trials.reading import Reading
from crawling.trials.roles import MAY_BE_NUMBERS, Roles
from crawling.trials.rows import summary_word
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense, words_of


def about_columns(sheet: Sheet, columns: list[Column], roles: Roles, how: Reading) -> list[Caution]:
    """The cautions that the headings and the unused columns give."""
    unused = roles.unused(columns)
    found = list(_about_second_prey(sheet, unused, roles))
    if found:  # which explains the other counts
        explained = {Role.PREY, Role.EATEN, Role.ALIVE}
        unused = [each for each in unused if not each.claims.keys() & explained]
    found += [
        about_role(sheet, Doubt.RIVAL, column, role)
        for role, column in dict.fromkeys(roles.rivals)
        if column in unused
    ]
    found += _about_counts(sheet, unused, roles, how)
    found += about_defaults(sheet, unused, roles, how)
    if Role.TIME in roles.columns and not how.unit:
        found += _about_unit(sheet, unused, roles.columns[Role.TIME])
    has_spread = Role.SE in roles or Role.SD in roles
    if Role.REPS in roles and not has_spread and roles.numbers.get(Role.REPS) != 1:
        for each in spreads_by_heading(roles.columns[roles.outcome], unused)[:1]:
            role = Role.SE if Role.SE in each.claims else Role.SD
            found.append(about_role(sheet, Doubt.SPREAD_OF_ANOTHER, each, role))
    if how.eaten.isdigit() or (how.prey.isdigit() and how.prey not in sheet.header):
        found += _about_positions(sheet, unused, roles, how)
    return list(dict.fromkeys(found))


def about_groups(labels: list[list[str]]) -> Iterator[Caution]:
    """Labels such as Large and large, or 20 and 20.0, which BY keeps apart."""
    for column in labels:
        spellings: dict[str | float, list[str]] = {}
        for label in sorted(set(column)):
            number = value_of(label)
            meaning = "".join(label.casefold().split()) if number is None else number
            spellings.setdefault(meaning, []).append(label)
        for alike in (each for each in spellings.values() if len(each) > 1):
            yield Caution(doubt=Doubt.GROUPS_SPELLED_ALIKE, names=tuple(alike))


def _about_counts(
    sheet: Sheet, unused: list[Column], roles: Roles, how: Reading
) -> Iterator[Caution]:
    for role in (Role.PREY, Role.PRED):
        column = roles.columns.get(role)
        is_converted = roles.numbers.get(Role.ARENA) == 1 or (column and column.at in sheet.derived)
        if column and Sense.PER_AREA in column.senses and not is_converted:
            yield about_role(sheet, Doubt.DENSITY_AS_COUNT, column, role)
    prey, outcome = roles.columns[Role.PREY], roles.columns[roles.outcome]
    has_sum = any(evidence.add_up(outcome, each, prey) for each in unused)
    if not how.prey and prey.strength(Role.PREY) < LIKELY and not has_sum:
        yield about_role(sheet, Doubt.GUESSED, prey, Role.PREY)
    if not (how.eaten or how.alive or has_sum) and outcome.strength(roles.outcome) < LIKELY:
        yield about_role(sheet, Doubt.GUESSED, outcome, roles.outcome)
    if has_sum and roles.outcome in outcome.claims:
        return
    if roles.outcome is Role.EATEN and Role.ALIVE in outcome.claims:
        yield about_role(sheet, Doubt.EATEN_AS_SURVIVORS, outcome, Role.ALIVE)
    may_be_share = evidence.is_share(outcome.values) and Role.REPS not in roles
    is_measured = may_be_share or outcome.senses & {Sense.PER_AREA, Sense.QUANTITY}
    if outcome.senses & {Sense.SHARE, Sense.RATE} or (is_measured and not how.is_measured):
        yield about_role(sheet, Doubt.NOT_A_COUNT, outcome, roles.outcome)
    if roles.outcome is Role.ALIVE and not how.alive:
        for each in unused:
            if each.is_numeric and Role.EATEN in each.claims and not evidence.is_share(each.values):
                yield about_role(sheet, Doubt.RIVAL, each, Role.EATEN)


def _about_second_prey(sheet: Sheet, unused: list[Column], roles: Roles) -> Iterator[Caution]:
    """Other prey with their own count of the eaten, or that only some of the trials had."""
    prey, outcome = roles.columns[Role.PREY], roles.columns[roles.outcome]
    own_tag, eaten = evidence.tag_of(prey, outcome), roles.eaten
    usual = np.nansum(eaten) / eaten.size
    fates = [
        each
        for each in unused
        if each.is_numeric and each.claims.keys() & {Role.EATEN, Role.ALIVE}
        if not evidence.ratio_of(each.values, outcome.values)
    ]
    others = [each for each in unused if Role.PREY in each.claims and each.numbers.any()]
    for other in others:
        is_part = any(evidence.add_up(other, rest, prey) for rest in others)
        is_measurement = evidence.is_whole(prey.values) and not evidence.is_whole(other.values)
        if is_part or is_measurement:  # as the males among the prey, or the oxygen at the start
            continue
        is_counted = any(evidence.tag_of(other, each) - own_tag for each in fates)
        is_absent = (other.values == 0) & (prey.values > 0)
        # Where predators are absent, hardly any are eaten.
        is_food = is_absent.any() and np.nansum(eaten[is_absent]) / is_absent.sum() > usual / 2
        if is_counted or (is_food and other.senses & {Sense.PREY, Sense.OFFERED}):
            keys = (("WHERE", f"{sheet.name_of(other.at)}=0"),) if is_absent.any() else ()
            yield Caution(doubt=Doubt.SECOND_PREY, names=(sheet.heading(other.at),), keys=keys)


def _about_unit(sheet: Sheet, unused: list[Column], time: Column) -> Iterator[Caution]:
    if units.time_unit_in(time.heading) or not time.numbers.size:
        return
    named = {
        units.UNIT_NAMED.get(cell.casefold())
        for each in unused
        if {"unit", "units"} & set(words_of(each.heading))
        for cell in each.texts
    } - {None}
    if named - {"day"} or not named:
        unit = min((each for each in named if each and each != "day"), default="h")
        yield Caution(doubt=Doubt.NO_UNIT, names=(sheet.heading(time.at),), keys=(("UNIT", unit),))


def _about_positions(
    sheet: Sheet, unused: list[Column], roles: Roles, how: Reading
) -> Iterator[Caution]:
    """After PREY=1 EATEN=2, TIME=3 may well be meant as a column too. PREY=3 may be three prey."""
    prey = roles.columns[Role.PREY]
    if prey.heading and not how.eaten.isdigit() and Role.PREY not in prey.claims:
        keys = (("PREY", f"{how.prey}.0"),)
        yield Caution(doubt=Doubt.POSITION_OR_NUMBER, names=(sheet.heading(prey.at),), keys=keys)
    for role in MAY_BE_NUMBERS:
        number = roles.numbers.get(role)
        if number and any(each.at + 1 == number and each.is_numeric for each in unused):
            keys = ((role, f"#{exactly(number)}"),)
            yield Caution(
                doubt=Doubt.NUMBER_OR_POSITION, names=(exactly(number),), role=role, keys=keys
            )


def about_layout(sheet: Sheet, columns: list[Column], depended_on: list[int]) -> Iterator[Caution]:
    """The cautions about the sheet itself. `depended_on` are the columns that set the design."""
    if sheet.others:
        yield Caution(doubt=Doubt.OTHER_SHEETS, names=sheet.others)
    if sheet.unsaved:
        yield Caution(doubt=Doubt.UNSAVED, names=tuple(map(sheet.heading, sorted(sheet.unsaved))))
    if sheet.repeated_header:
        yield Caution(doubt=Doubt.SEVERAL_TABLES, lines=sheet.repeated_header)
    for at in dict.fromkeys(depended_on):
        empty = sum(not row.cells[at] for row in sheet.rows)
        if 2 * empty >= len(sheet.rows) and not is_missing(sheet.rows[0].cells[at]):
            keys = (("FILL", sheet.name_of(at)),)
            yield Caution(doubt=Doubt.EMPTY_AS_REPEAT, names=(sheet.heading(at),), keys=keys)
    for each in columns:
        marks = [cell for cell in each.texts if summary_word(cell) in ("mean", "means", "avg")]
        if marks and len(each.texts) > 1:
            keys = (("WHERE", f"{sheet.name_of(each.at)}!={min(marks)}"),)
            yield Caution(
                doubt=Doubt.SUMMARIES_AS_TRIALS, names=(sheet.heading(each.at),), keys=keys
            )


def about_trials(sheet: Sheet, trials: Trials, roles: Roles, how: Reading) -> Iterator[Caution]:
    """The cautions that the numbers themselves give."""
    if hidden := sheet.hidden.intersection(trials.line.tolist() if sheet.hidden else ()):
        yield Caution(doubt=Doubt.HIDDEN_ROWS, lines=tuple(sorted(hidden)))
    counted = roles.columns.get(Role.PRED)
    has_controls = counted is not None and 0 in counted.numbers
    if (
        counted
        and not (how.pred or has_controls)
        and evidence.may_be_names(trials.predators, trials.offered, trials.eaten)
    ):
        names = (sheet.heading(counted.at),)
        yield Caution(doubt=Doubt.PREDATORS_AS_NAMES, names=names, keys=(("PRED", "1"),))
    is_mean = trials.reps > 1
    whole_offers = trials.replaced or evidence.is_whole(trials.offered)
    if not (how.is_measured or (whole_offers and evidence.is_whole(trials.eaten[~is_mean]))):
        yield Caution(doubt=Doubt.FRACTIONS)
    if Role.SE in roles and not trials.replaced:
        # Counts from 0 to N vary most if each is 0 or N. The margin is for rounding.
        means = trials.only(is_mean)
        widest = means.eaten * (means.offered - means.eaten) * means.reps / (means.reps - 1)
        if (means.spread > 1.2 * np.sqrt(widest) + 0.05 * np.sqrt(means.reps)).any():
            yield about_role(sheet, Doubt.SPREAD_TOO_WIDE, roles.columns[Role.SE], Role.SD)
