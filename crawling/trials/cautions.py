"""Signs that a file of trials may not mean what FIT has taken it to mean."""

import re
from collections.abc import Iterator

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.text import exactly
from crawling.trials import evidence, units
from crawling.trials.cells import is_missing, value_of
from crawling.trials.dataset import Caution, Doubt, Trials
from crawling.trials.evidence import Column
from crawling.trials.headings import FATES, LIKELY, POSSIBLE, SURE, Role, is_time_of_day
from crawling.trials.reading import Reading
from crawling.trials.roles import MAY_BE_NUMBERS, Roles, has_means, spreads_by_heading
from crawling.trials.rows import summary_word
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense, words_of

_MOST_PREDATORS = 50  # a larger count of some unknown animal is not of the predators
_CONTROL = re.compile(
    r"(controls?|ctrl|ctl|blank|(no|without|zero)[\W_]*pred\w*|pred\w*[\W_]*(free|absent))[\W_0-9]*"
)
_ABSENT = {"no", "n", "absent", "absence", "without", "false", "-"}
_ANIMALS = {Sense.PREY, Sense.PREDATOR, Sense.HUNTER, *FATES}
_PRESENT = {"yes", "y", "true", "1", "x"}


def about_columns(sheet: Sheet, columns: list[Column], roles: Roles, how: Reading) -> list[Caution]:
    """The cautions that the headings and the unused columns give."""
    unused = roles.unused(columns)
    found = list(_about_second_prey(sheet, unused, roles))
    if found:  # which explains the other counts
        explained = {Role.PREY, Role.EATEN, Role.ALIVE}
        unused = [each for each in unused if not each.claims.keys() & explained]
    found += [
        _about(sheet, Doubt.RIVAL, column, role)
        for role, column in dict.fromkeys(roles.rivals)
        if column in unused
    ]
    found += _about_counts(sheet, unused, roles, how)
    if Role.PRED not in roles:
        found += _about_predators(sheet, unused, roles)
    if Role.TIME not in roles:
        found += _about_no_time(sheet, unused, roles, how)
    elif Role.TIME in roles.columns and not how.unit:
        found += _about_unit(sheet, unused, roles.columns[Role.TIME])
    if Role.REPS not in roles:
        found += _about_means(sheet, unused, roles)
    elif Role.SE not in roles and Role.SD not in roles and roles.numbers.get(Role.REPS) != 1:
        for each in spreads_by_heading(roles.columns[roles.outcome], unused)[:1]:
            role = Role.SE if Role.SE in each.claims else Role.SD
            found.append(_about(sheet, Doubt.SPREAD_OF_ANOTHER, each, role))
    if Role.ARENA not in roles:
        found += _about_no_arena(sheet, unused)
    for role in (Role.TIME, Role.PRED):
        empty = [each for each in unused if each.strength(role) == SURE and not each.texts]
        if empty and role not in roles and empty[0].at not in sheet.unsaved:
            found.append(_about(sheet, Doubt.EMPTY, empty[0], role))
    if not how.replaced:
        found += [
            Caution(
                doubt=Doubt.MAYBE_REPLACED,
                names=(sheet.heading(each.at),),
                keys=(("REPLACED", "YES"),),
            )
            for each in unused
            if _says_replaced(each)
        ]
    if how.eaten.isdigit() or (how.prey.isdigit() and how.prey not in sheet.header):
        found += _about_positions(sheet, unused, roles, how)
    return list(dict.fromkeys(found))


def _about(sheet: Sheet, doubt: Doubt, column: Column, role: Role) -> Caution:
    """A caution whose remedy gives this role to the column."""
    keys = ((role, sheet.name_of(column.at)),)
    return Caution(doubt=doubt, names=(sheet.heading(column.at),), role=role, keys=keys)


def _says_replaced(column: Column) -> bool:
    is_about_it = re.search("replac|replenish|refill", column.heading, re.IGNORECASE)
    says_yes = (column.numbers > 0).any() or _PRESENT & set(map(str.casefold, column.texts))
    return bool(is_about_it and says_yes)


def _about_no_arena(sheet: Sheet, unused: list[Column]) -> Iterator[Caution]:
    """What says otherwise, when every arena is taken to be 1 m²."""
    for each in (each for each in unused if each.is_numeric):
        is_size = {"diameter", "diam", "radius", "volume", "vol"} & set(words_of(each.heading))
        if Role.ARENA in each.claims and units.area_unit_in(each.heading) is not None:
            yield _about(sheet, Doubt.UNUSED, each, Role.ARENA)
        elif Role.ARENA in each.claims or (is_size and not each.senses & _ANIMALS):
            names = (sheet.heading(each.at),)
            yield Caution(doubt=Doubt.ARENA_NOT_AN_AREA, names=names, role=Role.ARENA)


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
        if role in roles.columns and Sense.PER_AREA in roles.columns[role].senses:
            yield _about(sheet, Doubt.DENSITY_AS_COUNT, roles.columns[role], role)
    prey, outcome = roles.columns[Role.PREY], roles.columns[roles.outcome]
    has_sum = any(evidence.add_up(outcome, each, prey) for each in unused)
    if not how.prey and prey.strength(Role.PREY) < LIKELY and not has_sum:
        yield _about(sheet, Doubt.GUESSED, prey, Role.PREY)
    if not (how.eaten or how.alive or has_sum) and outcome.strength(roles.outcome) < LIKELY:
        yield _about(sheet, Doubt.GUESSED, outcome, roles.outcome)
    if has_sum and roles.outcome in outcome.claims:
        return
    if roles.outcome is Role.EATEN and Role.ALIVE in outcome.claims:
        yield _about(sheet, Doubt.EATEN_AS_SURVIVORS, outcome, Role.ALIVE)
    may_be_share = evidence.is_share(outcome.values) and Role.REPS not in roles
    is_measured = may_be_share or outcome.senses & {Sense.PER_AREA, Sense.QUANTITY}
    if outcome.senses & {Sense.SHARE, Sense.RATE} or (is_measured and not how.is_measured):
        yield _about(sheet, Doubt.NOT_A_COUNT, outcome, roles.outcome)
    if roles.outcome is Role.ALIVE and not how.alive:
        for each in unused:
            if each.is_numeric and Role.EATEN in each.claims and not evidence.is_share(each.values):
                yield _about(sheet, Doubt.RIVAL, each, Role.EATEN)


def _about_second_prey(sheet: Sheet, unused: list[Column], roles: Roles) -> Iterator[Caution]:
    """Other prey with their own count of the eaten, or that only some of the trials had."""
    prey, outcome = roles.columns[Role.PREY], roles.columns[roles.outcome]
    own_tag, eaten = evidence.tag_of(prey, outcome), _eaten(roles)
    usual = np.nansum(eaten) / eaten.size
    fates = [
        each
        for each in unused
        if each.is_numeric and each.claims.keys() & {Role.EATEN, Role.ALIVE}
        if not evidence.ratio_of(each.values, outcome.values)
    ]
    for other in (each for each in unused if Role.PREY in each.claims and each.numbers.any()):
        is_counted = any(evidence.tag_of(other, each) - own_tag for each in fates)
        is_absent = (other.values == 0) & (prey.values > 0)
        # Where predators are absent, hardly any are eaten.
        is_food = is_absent.any() and np.nansum(eaten[is_absent]) / is_absent.sum() > usual / 2
        if is_counted or (is_food and other.senses & {Sense.PREY, Sense.OFFERED}):
            keys = (("WHERE", f"{sheet.name_of(other.at)}=0"),) if is_absent.any() else ()
            yield Caution(doubt=Doubt.SECOND_PREY, names=(sheet.heading(other.at),), keys=keys)


def _about_predators(sheet: Sheet, unused: list[Column], roles: Roles) -> Iterator[Caution]:
    """What says otherwise, when every trial is taken to have one predator."""
    for each in unused:
        if each.is_numeric and _may_count_predators(each, roles):
            yield _about(sheet, Doubt.UNUSED, each, Role.PRED)
        elif marks := _marks_of_controls(each):
            name = sheet.name_of(each.at)
            name = f"#{each.at + 1}" if re.search("[=<>!]", name) else name
            keys = tuple(("WHERE", f"{name}!={mark}") for mark in marks)
            yield Caution(
                doubt=Doubt.CONTROLS_AS_TRIALS, names=(sheet.heading(each.at),), keys=keys
            )
        elif _spells_out_predators(each):
            yield Caution(doubt=Doubt.PREDATORS_IN_WORDS, names=(sheet.heading(each.at),))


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
    eaten = _eaten(roles)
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
            yield _about(sheet, Doubt.UNUSED, each, Role.TIME)
        elif each.is_numeric and Sense.RATE in each.senses:
            yield from _about_rate(sheet, each, roles, how)
        elif each.is_numeric and Role.TIME in each.claims:
            unit = units.time_unit_in(each.heading) or how.unit or "day"
            if unit != (how.unit or "day") or (each.numbers != 1).any():
                yield _about(sheet, Doubt.UNUSED, each, Role.TIME)
        elif each.texts and each.strength(Role.TIME) >= (POSSIBLE if are_clocks else LIKELY):
            yield Caution(doubt=Doubt.TIME_IN_WORDS, names=(sheet.heading(each.at),))
    if len(moments) > 1:
        yield Caution(doubt=Doubt.TIME_IN_WORDS, names=tuple(moments))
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
    eaten, unit = _eaten(roles), units.time_unit_in(rate.heading)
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
        yield Caution(doubt=Doubt.TIME_IN_WORDS, names=names)


def _eaten(roles: Roles) -> Array:
    counts = roles.columns[roles.outcome].values
    return counts if roles.outcome is Role.EATEN else roles.columns[Role.PREY].values - counts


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
        yield _about(sheet, Doubt.UNUSED, sizes[0], Role.REPS)
    elif has_means(outcome, unused):
        yield Caution(doubt=Doubt.MEANS_AS_TRIALS, names=(sheet.heading(outcome.at),))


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
            yield _about(sheet, Doubt.SPREAD_TOO_WIDE, roles.columns[Role.SE], Role.SD)
