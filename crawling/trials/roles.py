"""Which column, or which number, fills each role."""

from dataclasses import dataclass, field

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array
from crawling.trials import evidence, released, units
from crawling.trials.ambiguity import AmbiguousError, Choice
from crawling.trials.cells import is_number
from crawling.trials.evidence import Column
from crawling.trials.headings import LIKELY, SURE, Role
from crawling.trials.keys import positive
from crawling.trials.reading import Reading
from crawling.trials.sheet import Sheet

MAY_BE_NUMBERS = (Role.TIME, Role.PRED, Role.ARENA, Role.REPS)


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
    def eaten(self) -> Array:
        counts = self.columns[self.outcome].values
        return counts if self.outcome is Role.EATEN else self.columns[Role.PREY].values - counts

    @property
    def outcome(self) -> Role:
        return Role.ALIVE if Role.ALIVE in self.columns else Role.EATEN

    def unused(self, columns: list[Column]) -> list[Column]:
        return [each for each in columns if each not in (*self.columns.values(), *self.labels)]


def given_roles(sheet: Sheet, columns: list[Column], how: Reading) -> Roles:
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


def choose_as_released(sheet: Sheet, columns: list[Column], roles: Roles) -> None:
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


def settle(sheet: Sheet, roles: Roles, role: Role, found: dict[Column, Array], what: str) -> None:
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


def choose_predators(sheet: Sheet, free: list[Column], roles: Roles) -> None:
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
        settle(sheet, roles, Role.PRED, values, "the number of predators")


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
