"""The order in which the roles are chosen, with any column that must be made from others."""

from dataclasses import replace

from crawling.basics.errors import CrawlingError
from crawling.trials import reshape
from crawling.trials.ambiguity import AmbiguousError, Choice, UnknownColumnError
from crawling.trials.cells import is_number
from crawling.trials.counts import choose_counts, sum_of_fates
from crawling.trials.dataset import Caution, Doubt
from crawling.trials.evidence import Column, as_amounts, columns_of
from crawling.trials.headings import Role
from crawling.trials.lengths import choose_time, gap_of_clocks
from crawling.trials.means import choose_means
from crawling.trials.reading import Reading, with_keys
from crawling.trials.roles import Roles, choose_as_released, choose_predators, given_roles
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense


def with_derived_columns(sheet: Sheet, how: Reading) -> tuple[Sheet, Reading]:
    """With a column for each key that names none, as PREY=50 and TIME=end-start do."""
    for role, text in ((Role.PREY, how.prey), (Role.EATEN, how.eaten)):
        is_formula = "+" in text or "*" in text or (role is Role.PREY and is_number(text))
        if is_formula and not sheet.has_column(text):
            sheet = reshape.with_formula(sheet, role, text)
            how = with_keys(how, [(role, f"#{len(sheet.header)}")])
    if "-" in how.time and not (is_number(how.time) or sheet.has_column(how.time)):
        sheet = reshape.with_length(sheet, how.time)
    if "=" in how.pred and not sheet.has_column(how.pred):
        sheet = reshape.with_presence(sheet, how.pred)
    return sheet, how


def with_roles(sheet: Sheet, how: Reading) -> tuple[Sheet, list[Column], Roles, list[Caution]]:
    """The roles of the columns. A missing one is derived from two others, with a caution."""
    columns, found = _columns(sheet, how), []

    def derive(role: Role, text: str, doubt: Doubt) -> None:
        nonlocal sheet, how, columns
        sheet, how = with_derived_columns(sheet, with_keys(how, [(role, text)]))
        columns = _columns(sheet, how)
        found.append(Caution(doubt=doubt, keys=((role, text),)))

    if not (how.time or how.as_released) and (gap := gap_of_clocks(sheet, columns)):
        derive(Role.TIME, gap, Doubt.TIME_FROM_CLOCKS)
    try:
        roles = choose_roles(sheet, columns, how)
    except UnknownColumnError as unknown:
        total = sum_of_fates(sheet, columns)
        if Role.PREY not in unknown.keys or how.replaced or not total:
            _ask_if_amounts(sheet, how)
            raise
        derive(Role.PREY, total, Doubt.PREY_FROM_SUM)
        roles = choose_roles(sheet, columns, how)
    return sheet, columns, roles, found


def choose_roles(sheet: Sheet, columns: list[Column], how: Reading) -> Roles:
    """The roles that keys give, and then those that the headings and the values show."""
    roles = given_roles(sheet, columns, how)
    if how.as_released:
        choose_as_released(sheet, columns, roles)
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
        choose_predators(sheet, roles.unused(columns), roles)
    if Role.TIME not in roles:
        choose_time(sheet, roles.unused(columns), roles)
    choose_means(sheet, roles.unused(columns), roles)
    return roles


def _ask_if_amounts(sheet: Sheet, how: Reading) -> None:
    """Headings such as "food eaten (mg)" name no counts, and are clear enough as amounts."""
    measured = replace(how, amount=True)
    columns = _columns(sheet, measured)
    try:
        choose_roles(sheet, columns, measured)
    except CrawlingError:
        return
    choice = Choice(keys=[("AMOUNT", "YES")])
    raise AmbiguousError("the prey seem to be measured, and not counted", (choice,))


def _columns(sheet: Sheet, how: Reading) -> list[Column]:
    columns = columns_of(sheet, sheet.rows)
    return [as_amounts(each) for each in columns] if how.is_measured else columns
