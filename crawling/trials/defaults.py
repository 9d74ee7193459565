"""What in a file says otherwise, where FIT assumes one predator, one day, 1 m² or one trial."""

import re
from collections.abc import Iterator

import numpy as np

from crawling.trials import evidence, units
from crawling.trials.dataset import Caution, Doubt
from crawling.trials.evidence import Column
from crawling.trials.headings import FATES, LIKELY, POSSIBLE, SURE, Role, is_time_of_day
from crawling.trials.means import has_means
from crawling.trials.reading import Reading
from crawling.trials.roles import Roles
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense, words_of

_MOST_PREDATORS = 50  # a larger count of some unknown animal is not of the predators
_CONTROL = re.compile(
    r"(controls?|ctrl|ctl|blank|(no|without|zero)[\W_]*pred\w*|pred\w*[\W_]*(free|absent))[\W_0-9]*"
)
_ABSENT = {"no", "n", "absent", "absence", "without", "false", "-"}
_ANIMALS = {Sense.PREY, Sense.PREDATOR, Sense.HUNTER, *FATES}
_PRESENT = {"yes", "y", "true", "1", "x"}


def about_defaults(
    sheet: Sheet, unused: list[Column], roles: Roles, how: Reading
) -> Iterator[Caution]:
    if Role.PRED not in roles:
        yield from _about_predators(sheet, unused, roles)
    if Role.TIME not in roles:
        yield from _about_no_time(sheet, unused, roles, how)
    if Role.REPS not in roles:
        yield from _about_means(sheet, unused, roles)
    if Role.ARENA not in roles:
        yield from _about_no_arena(sheet, unused)
    for role in (Role.TIME, Role.PRED):
        empty = [each for each in unused if each.strength(role) == SURE and not each.texts]
        if empty and role not in roles and empty[0].at not in sheet.unsaved:
            yield about_role(sheet, Doubt.EMPTY, empty[0], role)
    for each in filter(_says_replaced, [] if how.replaced else unused):
        names = (sheet.heading(each.at),)
        yield Caution(doubt=Doubt.MAYBE_REPLACED, names=names, keys=(("REPLACED", "YES"),))


def about_role(sheet: Sheet, doubt: Doubt, column: Column, role: Role) -> Caution:
    """A caution whose remedy gives this role to the column."""
    keys = ((role, sheet.name_of(column.at)),)
    return Caution(doubt=doubt, names=(sheet.heading(column.at),), role=role, keys=keys)


def _about_predators(sheet: Sheet, unused: list[Column], roles: Roles) -> Iterator[Caution]:
    """What says otherwise, when every trial is taken to have one predator."""
    for each in unused:
        if each.is_numeric and _may_count_predators(each, roles):
            yield about_role(sheet, Doubt.UNUSED, each, Role.PRED)
        elif marks := _marks_of_controls(each):
            name = sheet.name_of(each.at)
            name = f"#{each.at + 1}" if re.search("[=<>!]", name) else name
            key = "WHERE" if marks[1:] else "PRED"  # which takes one comparison
            keys = tuple((key, f"{name}!={mark}") for mark in marks)
            yield Caution(
                doubt=Doubt.CONTROLS_AS_TRIALS, names=(sheet.heading(each.at),), keys=keys
            )
        elif _spells_out_predators(each):
            yield Caution(doubt=Doubt.IN_WORDS, role=Role.PRED, names=(sheet.heading(each.at),))


def _may_count_predators(column: Column, roles: Roles) -> bool:
    numbers = column.numbers
    if (numbers == 1).all() or not numbers.any() or (numbers < 0).any():
        return False
    if Role.PRED in column.claims and Sense.PREDATOR in column.senses:
        return True
    if not evidence.is_whole(numbers) or numbers.max() > _MOST_PREDATORS:
        return False
    prey, outcome = roles.columns[Role.PREY], roles.columns[roles.outcome]
    if evidence.alike(column.values, prey.values) or evidence.add_up(outcome, column, prey):
        return False
    if Role.PRED in column.claims:
        return not evidence.numbers_the_rows(column)
    # Whatever its heading, a column that is 0 just where hardly any prey died marks the controls.
    if not column.senses <= {Sense.UNKNOWN, Sense.TRIAL} or np.unique(numbers).size > 5:
        return False
    eaten = roles.eaten
    without, others = eaten[column.values == 0], eaten[column.values > 0]
    if without.size < 2 or others.size < 2:
        return False
    return bool(np.nansum(without) / without.size < 0.2 * np.nansum(others) / others.size)


def _marks_of_controls(column: Column) -> list[str]:
    """The cells of a column that may say that a row had no predator."""
    says_present = column.senses & {Sense.PREDATOR, Sense.HUNTER}
    says_control = words_of(column.heading) in (("control",), ("ctrl",), ("is", "control"))
    marks = [
        cell
        for cell in sorted(column.levels)
        if _CONTROL.fullmatch(cell.casefold())
        or (says_present and cell.casefold() in {*_ABSENT, "none"})
        or (says_control and cell.casefold() in _PRESENT)
    ]
    return marks[:5] if len(marks) < len(column.levels) else []


def _spells_out_predators(column: Column) -> bool:
    if column.is_numeric:
        return False
    several = r"([2-9]|[1-9][0-9]|two|three|four|five|six)"
    if column.strength(Role.PRED) >= LIKELY:
        pattern = rf"{several}([\W_]+[a-z].*)?|pairs?|groups?"
    else:
        pattern = rf"(.*[\W_])?{several}[\W_]*pred.*"
    return any(re.fullmatch(pattern, cell.casefold()) for cell in column.texts if len(cell) < 40)


def _about_no_time(
    sheet: Sheet, unused: list[Column], roles: Roles, how: Reading
) -> Iterator[Caution]:
    """What says otherwise, when every trial is taken to last one unit of time."""
    moments = []
    for each in unused:
        are_clocks = bool(each.texts) and all(map(units.is_clock, each.texts))
        says_when = any(re.search("[0-9][:/-][0-9]", cell) for cell in each.texts)
        is_free = not each.senses & {Sense.OTHER_TIME, Sense.LABEL}
        if is_time_of_day(each.heading) or (says_when and each.senses & {Sense.START, Sense.END}):
            moments.append(sheet.heading(each.at))
        elif each.has_durations and is_free and not are_clocks:
            yield about_role(sheet, Doubt.UNUSED, each, Role.TIME)
        elif each.is_numeric and Sense.RATE in each.senses:
            yield from _about_rate(sheet, each, roles, how)
        elif each.is_numeric and Role.TIME in each.claims:
            unit = units.time_unit_in(each.heading) or how.unit or "day"
            if unit != (how.unit or "day") or (each.numbers != 1).any():
                yield about_role(sheet, Doubt.UNUSED, each, Role.TIME)
        elif each.texts and each.strength(Role.TIME) >= (POSSIBLE if are_clocks else LIKELY):
            yield Caution(doubt=Doubt.IN_WORDS, role=Role.TIME, names=(sheet.heading(each.at),))
    if len(moments) > 1:
        yield Caution(doubt=Doubt.IN_WORDS, role=Role.TIME, names=tuple(moments))
    texts = [roles.columns[roles.outcome].heading]
    texts += [" ".join(filter(None, row.cells)) for row in sheet.preamble]
    for text in texts:
        if length := units.length_mentioned(text):
            amount, unit = length
            if not np.isclose(float(amount) * units.DAYS[unit], units.DAYS[how.unit or "day"]):
                keys = (("TIME", amount), ("UNIT", unit))
                yield Caution(doubt=Doubt.TIME_MENTIONED, names=(f"{amount} {unit}",), keys=keys)
            return


def _about_rate(sheet: Sheet, rate: Column, roles: Roles, how: Reading) -> Iterator[Caution]:
    """The count over a rate such as killed_per_hour is the length of a trial."""
    eaten, unit = roles.eaten, units.time_unit_in(rate.heading)
    predators = roles.columns[Role.PRED].values if Role.PRED in roles.columns else 1.0
    per_predator = evidence.ratio_of(eaten / np.maximum(predators, 1), rate.values)
    length = evidence.ratio_of(eaten, rate.values) or per_predator
    lengths = [each * units.DAYS[unit or "day"] for each in (length, per_predator) if each]
    names = (sheet.heading(rate.at),)
    if np.isclose(lengths, units.DAYS[how.unit or "day"], rtol=0.02).any():
        return
    if length and unit and np.all(predators <= 1):
        keys = (("TIME", f"{float(f'{length:.3g}'):g}"), ("UNIT", unit))
        yield Caution(doubt=Doubt.TIME_FROM_RATE, names=names, keys=keys)
    elif length or (unit and rate.senses & FATES):
        yield Caution(doubt=Doubt.IN_WORDS, role=Role.TIME, names=names)


def _about_means(sheet: Sheet, unused: list[Column], roles: Roles) -> Iterator[Caution]:
    """What says otherwise, when every row is taken to be one trial."""
    outcome = roles.columns[roles.outcome]
    means_are_elsewhere = any(Sense.MEAN in each.senses for each in unused)
    sizes = [
        each
        for each in unused
        if each.is_numeric
        and each.strength(Role.REPS) >= LIKELY
        and (each.numbers > 1).all()
        and not evidence.alike(each.values, roles.columns[Role.PREY].values)
    ]
    if sizes and not means_are_elsewhere:
        yield about_role(sheet, Doubt.UNUSED, sizes[0], Role.REPS)
    elif has_means(outcome, unused):
        yield Caution(doubt=Doubt.MEANS_AS_TRIALS, names=(sheet.heading(outcome.at),))


def _about_no_arena(sheet: Sheet, unused: list[Column]) -> Iterator[Caution]:
    """What says otherwise, when every arena is taken to be 1 m²."""
    for each in (each for each in unused if each.is_numeric):
        is_size = {"diameter", "diam", "radius", "volume", "vol"} & set(words_of(each.heading))
        if Role.ARENA not in each.claims and not (is_size and not each.senses & _ANIMALS):
            continue
        is_area = Role.ARENA in each.claims and units.area_unit_in(each.heading) is not None
        if is_area or units.other_size_in(each.heading):
            yield about_role(sheet, Doubt.UNUSED, each, Role.ARENA)
        else:
            yield Caution(doubt=Doubt.IN_WORDS, role=Role.ARENA, names=(sheet.heading(each.at),))


def _says_replaced(column: Column) -> bool:
    is_about_it = re.search("replac|replenish|refill", column.heading, re.IGNORECASE)
    says_yes = (column.numbers > 0).any() or _PRESENT & set(map(str.casefold, column.texts))
    return bool(is_about_it and says_yes)
