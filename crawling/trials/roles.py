"""Which column, or which number, fills each role."""

import re
from dataclasses import dataclass, field

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array
from crawling.trials import evidence, released, units
from crawling.trials.ambiguity import AmbiguousError, Choice, UnknownColumnError
from crawling.trials.cells import is_number
from crawling.trials.counts import choose_counts, counts_trials
from crawling.trials.dataset import Basis
from crawling.trials.evidence import Column
from crawling.trials.headings import FATES, LIKELY, POSSIBLE, SURE, Role, is_time_of_day
from crawling.trials.keys import positive
from crawling.trials.reading import Reading
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense, sense_of, words_of

MAY_BE_NUMBERS = (Role.TIME, Role.PRED, Role.ARENA, Role.REPS)
_MEASUREMENTS = {Sense.MEAN, Sense.SHARE, Sense.RATE, Sense.QUANTITY, Sense.LENGTH}
_MOST_WHOLE_MEANS = 5  # more means than this are hardly all whole numbers
_MOST_PLANNED_TIMES = 10  # with more, a feeding time was observed, and not set by the experimenter


@dataclass(kw_only=True)
class Roles:
    columns: dict[Role, Column] = field(default_factory=dict)
    numbers: dict[Role, float] = field(default_factory=dict)  # the same in every row
    arena_unit: str = ""  # that came with its number, as in ARENA=0.5L
    rivals: list[tuple[Role, Column]] = field(default_factory=list)  # that would have done too
    labels: list[Column] = field(default_factory=list)  # that SUBJECT= and RECOUNTED= name

    def __contains__(self, role: Role) -> bool:
        return role in self.columns or role in self.numbers

    @property
    def outcome(self) -> Role:
        return Role.ALIVE if Role.ALIVE in self.columns else Role.EATEN

    def unused(self, columns: list[Column]) -> list[Column]:
        return [each for each in columns if each not in (*self.columns.values(), *self.labels)]


def choose_roles(sheet: Sheet, columns: list[Column], how: Reading) -> Roles:
    """The roles that keys give, and then those that the headings and the values show."""
    roles = _given(sheet, columns, how)
    if how.as_released:
        _choose_as_released(sheet, columns, roles)
        return roles
    free = roles.unused(columns)
    counts, rivals = choose_counts(sheet, roles.columns, free, replaced=how.replaced)
    roles.columns |= {Role.PREY: counts.prey, counts.role: counts.outcome}
    for each in rivals:
        if each.prey is not counts.prey:
            roles.rivals.append((Role.PREY, each.prey))
        elif Sense.MEAN not in each.outcome.senses:
            roles.rivals.append((each.role, each.outcome))
    if Role.PRED not in roles:
        _choose_predators(sheet, roles.unused(columns), roles)
    if Role.TIME not in roles:
        _choose_time(sheet, roles.unused(columns), roles)
    _choose_means(sheet, roles.unused(columns), roles)
    return roles


def _given(sheet: Sheet, columns: list[Column], how: Reading) -> Roles:
    roles = Roles()
    for role in Role:
        text = getattr(how, role.lower())
        if role is Role.ARENA and text not in sheet.header and (size := units.size_in(text)):
            text, roles.arena_unit = size
        if role in MAY_BE_NUMBERS and is_number(text):
            roles.numbers[role] = positive(role, text)
        elif text:
            column = columns[sheet.column_named(role, text)]
            for other, taken in roles.columns.items():
                if taken is column and not how.as_released:
                    raise CrawlingError(f"{other} and {role} are both the column {quoted(text)}")
            roles.columns[role] = column
    for name, text in (("SUBJECT", how.subject), ("RECOUNTED", how.recounted)):
        named = [columns[at] for at in sheet.columns_named(name, text)] if text else []
        # Of several, one may be part of the design, as in RECOUNTED=replicate,density.
        roles.labels += [each for each in named if len(named) == 1 or Role.PREY not in each.claims]
        for role, column in roles.columns.items():
            if named == [column]:
                raise CrawlingError(f"{role} and {name} are both the column {quoted(text)}")
    return roles


def _choose_as_released(sheet: Sheet, columns: list[Column], roles: Roles) -> None:
    for role in (Role.PREY, roles.outcome, Role.TIME, Role.PRED):
        if role in roles:
            continue
        free = roles.unused(columns)
        found = [each for each in free if released.is_usual(each.heading, role)]
        if len(found) > 1 or role is Role.PRED:
            found = [each for each in found if each.numbers.size]
        found = found or [
            each
            for each in free
            if released.is_last_resort(each.heading, role) and each.numbers.size
        ]
        if len(found) == 1:
            roles.columns[role] = found[0]
        elif found or role in released.LAST_RESORT:
            raise CrawlingError(
                f"cannot tell which column is {role}; name it with {role}=, as {sheet.listing()}"
            )


def _settle(sheet: Sheet, roles: Roles, role: Role, found: dict[Column, Array], what: str) -> None:
    """Give a role to the one column found, or to the usual one among several; or else ask."""
    usual = [each for each in found if released.is_usual(each.heading, role)]
    best = (usual or list(found))[0]
    rivals = [
        each for each in found if each is not best and not evidence.alike(found[each], found[best])
    ]
    if rivals and len(usual) != 1:
        choices = [Choice(keys=[(role, sheet.name_of(each.at))]) for each in (best, *rivals)]
        raise AmbiguousError(f"cannot tell which column holds {what}", tuple(choices))
    roles.columns[role] = best
    roles.rivals += [(role, each) for each in rivals]


def _choose_predators(sheet: Sheet, free: list[Column], roles: Roles) -> None:
    numeric = [each for each in free if each.is_numeric]
    found = [
        each
        for each in numeric
        if each.strength(Role.PRED) == SURE or released.is_usual(each.heading, Role.PRED)
    ]
    likely = [each for each in numeric if each.strength(Role.PRED) == LIKELY]
    if not found and likely:
        if len(likely) > 1 or not np.isin(likely[0].numbers, (0, 1)).all():
            counts = [
                Choice(keys=[(Role.PRED, sheet.name_of(each.at))], meaning="for a count")
                for each in likely
            ]
            names = Choice(keys=[(Role.PRED, "1")], meaning="for one predator in each trial")
            raise AmbiguousError(
                f"the column {sheet.heading(likely[0].at)} may count the predators or number them",
                (*counts, names) if 0 in likely[0].numbers else (names, *counts),
            )
        found = likely
    if found:
        values = {each: each.values for each in found}
        _settle(sheet, roles, Role.PRED, values, "the number of predators")


def _choose_time(sheet: Sheet, free: list[Column], roles: Roles) -> None:
    def is_planned(column: Column) -> bool:
        is_usual = released.is_usual(column.heading, Role.TIME)
        return is_usual or len(column.texts) <= _MOST_PLANNED_TIMES

    found = [
        each
        for each in free
        if (each.is_numeric or each.has_durations)
        and (
            each.strength(Role.TIME) == SURE
            or (each.strength(Role.TIME) == LIKELY and is_planned(each))
        )
    ]
    lengths = [each for each in found if not _may_be_time_of_day(each)]
    if found and not lengths:
        raise UnknownColumnError(
            f"the column {sheet.heading(found[0].at)} may be a trial's length or the time of day",
            {"TIME": "a trial's length (a column, a number, or clock times as end-start)"},
            sheet,
        )
    if lengths:
        days = {
            each: each.values * units.DAYS[units.time_unit_in(each.heading) or "day"]
            for each in lengths
        }
        _settle(sheet, roles, Role.TIME, days, "the length of a trial")


def _says_length(column: Column) -> bool:
    says_so = re.search(r"dur|dauer|elapsed|expos|total", column.heading, re.IGNORECASE)
    return bool(says_so or column.senses & {Sense.LENGTH, Sense.PERIOD})


def _may_be_time_of_day(column: Column) -> bool:
    return not _says_length(column) and all(map(units.is_clock, column.texts))


def gap_of_clocks(sheet: Sheet, columns: list[Column]) -> str:
    """TIME= as the end less the start, if just two columns say when, and none says how long."""
    moments = [
        each
        for each in columns
        if each.texts and all(units.moment_in(cell) is not None for cell in each.texts)
        if is_time_of_day(each.heading) or Sense.OTHER_TIME not in each.senses
    ]
    others = [each for each in columns if each not in moments]
    if len(moments) != 2 or any(
        each.strength(Role.TIME) == SURE or is_time_of_day(each.heading) for each in others
    ):
        return ""
    start, end = sorted(moments, key=lambda c: (Sense.END in c.senses, Sense.START not in c.senses))
    began, ended = (
        np.array([units.moment_in(row.cells[each.at]) for row in sheet.rows], dtype=float)
        for each in (start, end)
    )
    is_of_one_kind = (np.nanmax(began) < 1) == (np.nanmax(ended) < 1)
    is_named = Sense.START in start.senses or Sense.END in end.senses
    if any(map(_says_length, moments)) or not is_of_one_kind:
        return ""
    if is_named or (ended > began).mean() >= evidence.MOSTLY:
        return f"{sheet.name_of(end.at)}-{sheet.name_of(start.at)}"
    return ""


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


def _choose_means(sheet: Sheet, free: list[Column], roles: Roles) -> None:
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
            _settle(sheet, roles, role, {each: each.values for each in sure}, f"the {role}")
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
        _settle(sheet, roles, Role.REPS, values, "the number of trials behind each mean")
    elif possible := [each for each in whole if each.strength(Role.REPS) == POSSIBLE]:
        choices = [Choice(keys=[(Role.REPS, sheet.name_of(each.at))]) for each in possible]
        choices.append(Choice(keys=[(Role.REPS, "1")], meaning="if each row is one trial"))
        if evidence.varies(possible[0]):  # then it more likely numbers the replicates
            choices.reverse()
        raise AmbiguousError("cannot tell how many trials are behind each mean", tuple(choices))


def time_unit(sheet: Sheet, roles: Roles, how: Reading) -> tuple[str, Basis]:
    """The unit of the numbers that give a trial's length, and what decided it."""
    column = roles.columns.get(Role.TIME)
    if column is None:
        if how.unit:
            return how.unit, Basis.KEY
        return "day", Basis.DEFAULT if how.time else Basis.NO_TIME
    unit_in = released.unit_in if how.as_released else units.time_unit_in
    unit, basis = (how.unit, Basis.KEY) if how.unit else (unit_in(column.heading), Basis.HEADING)
    if any(map(units.has_two_parts, column.texts)) and unit not in ("h", "min"):
        question = f"the column {sheet.heading(column.at)} may be in h:min or in min:s"
        if how.unit:
            raise CrawlingError(f"{question}; UNIT must be h or min")
        raise AmbiguousError(
            question, (Choice(keys=[("UNIT", "h")]), Choice(keys=[("UNIT", "min")]))
        )
    if column.has_durations and not column.numbers.size:
        return unit or "h", Basis.CELLS
    if unit:
        return unit, basis
    if column.has_durations:
        heading = quoted(column.heading)
        raise CrawlingError(f"some cells of {heading} have no unit, though others do; give UNIT=")
    if re.search(r"[(\[][^()\[\]]+[)\]]", column.heading) or {"year", "month"} & set(
        words_of(column.heading)
    ):
        raise CrawlingError(f"the unit in {quoted(column.heading)} is unknown; give UNIT=")
    return "day", Basis.DEFAULT


def area_unit(sheet: Sheet, roles: Roles) -> str:
    """The unit that follows ARENA's number, or that its column's heading or format gives."""
    if Role.ARENA not in roles.columns:
        return roles.arena_unit
    column = roles.columns[Role.ARENA]
    for text in (column.heading, *sheet.formats.get(column.at, ())):
        if other := units.other_size_in(text):
            return other
    found = {text: units.area_unit_in(text) for text in sheet.formats.get(column.at, ())}
    found[column.heading] = units.area_unit_in(column.heading)
    for text in (text for text, unit in found.items() if unit is None):
        raise CrawlingError(
            f"ARENA: {quoted(text)} gives no unit of area or volume, such as cm2 or mL"
        )
    named = sorted({unit for unit in found.values() if unit})
    if len(named) > 1:
        raise CrawlingError(f"{quoted(column.heading)} is in both {named[0]} and {named[1]}")
    return named[0] if named else ""
