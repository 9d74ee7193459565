"""How a file of trials was read, and what in it needs a second look."""

from collections.abc import Sequence

from crawling.basics.text import counted, listed, printable, rounded
from crawling.tasks.layout import Lines, Paragraph, aligned
from crawling.trials.ambiguity import AmbiguousError, UnknownColumnError
from crawling.trials.dataset import Caution, Dataset, Doubt, Omission, Reason
from crawling.trials.headings import Role
from crawling.trials.keys import pairs_text, value_text
from crawling.trials.rows import spans_of
from crawling.trials.units import DAYS

_MOST_SPANS = 8  # of line numbers, in one sentence
_WIDEST_CELL = 24
_MOST_COLUMNS_SHOWN = 60
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_LABELS = {
    Role.PREY: "Offered",
    Role.EATEN: "Eaten",
    Role.ALIVE: "Left alive",
    Role.REPS: "Trials in a row",
    Role.SE: "SE",
    Role.SD: "SD",
    Role.TIME: "Time",
    Role.PRED: "Predators",
    Role.ARENA: "Arena",
}
_REASONS = {
    Reason.SKIP: "left out by SKIP",
    Reason.SUMMARY: "skipped as a total or a mean ({lines})",
    Reason.NOTE: "skipped as a note ({lines})",
    Reason.WHERE: "left out by WHERE",
    Reason.GAP: "skipped for NA or an empty cell in {heading} ({lines})",
    Reason.EXHAUSTED: "left out as no prey remained to count again",
    Reason.CONTROL: "set aside as controls",
}
_ROLES = {
    Role.PREY: "the number of prey offered",
    Role.EATEN: "the number of prey eaten",
    Role.ALIVE: "the number of survivors",
    Role.TIME: "the length of a trial",
    Role.PRED: "the number of predators",
    Role.ARENA: "the arena's size",
    Role.REPS: "the number of trials behind a mean",
    Role.SE: "the standard error",
    Role.SD: "the standard deviation",
}
_DEFAULTS = {
    Role.TIME: "Each trial is taken to last 1 {unit}.",
    Role.PRED: "Each trial is taken to have one predator.",
    Role.ARENA: "The arena is taken to be 1 m².",
    Role.REPS: "Each row is taken to be one trial.",
}
_TIMES_THE_ARENA = ', as in PREY="density*0.5" or PREY="density*volume"'
_TAKES = {
    Role.TIME: "TIME= takes a number, a column of durations, or clock times as end-start",
    Role.PRED: "PRED= takes a number, or a column of numbers",
    Role.ARENA: "ARENA= takes an area or a volume, as in 64cm2 or 0.5L, or a column of them",
}
_CAUTIONS = {
    Doubt.UNUSED: "{default} If {name} is {role}, give {keys}.",
    Doubt.EMPTY: "{default} The column {name} is empty.",
    Doubt.MAYBE_REPLACED: "If {name} means that eaten prey were replaced, give {keys}.",
    Doubt.RIVAL: "{name} could also be {role}; if so, give {keys}.",
    Doubt.GUESSED: "{name} is taken to be {role}, though its heading leaves that in doubt; "
    "{keys} confirms it.",
    Doubt.DENSITY_AS_COUNT: "{name} is read as {role}, and not as a density. "
    "If it is one, multiply it by the arena's size{how}.",
    Doubt.NOT_A_COUNT: "{name} is read as {role} in a whole trial, "
    "and not as a share, a rate or a mass. If it is one of those, this fit is wrong: "
    "FIT needs the counts themselves, or AMOUNT=YES for a mass.",
    Doubt.EATEN_AS_SURVIVORS: "{name} is read as prey eaten; for survivors use {keys}.",
    Doubt.CONTROLS_AS_TRIALS: "Each trial is taken to have one predator. "
    "If {name} marks controls that had none, give {keys}.",
    Doubt.PREDATORS_AS_NAMES: "{name} is read as the number of predators in a trial. "
    "If its numbers are the predators' names, give {keys}.",
    Doubt.IN_WORDS: "{default} But {name} may say otherwise; {takes}.",
    Doubt.TIME_MENTIONED: "Each trial is taken to last 1 {unit}, but the file mentions {name}. "
    "If that is its length, give {keys}.",
    Doubt.TIME_FROM_RATE: "Each trial is taken to last 1 {unit}, but the count over {name} "
    "gives another length. If that is right, give {keys}.",
    Doubt.TIME_FROM_CLOCKS: "A trial's length is taken to be its end less its start, and between "
    "times of day it is at most 24 h; {keys} confirms it.",
    Doubt.PREY_FROM_SUM: "The prey offered are taken to be the survivors plus the eaten; "
    "{keys} confirms it.",
    Doubt.POSITION_OR_NUMBER: "PREY is read as the position of the column {name}; "
    "for that many prey in every trial, give {keys}.",
    Doubt.UNSAVED: "The formulae in {name} have no saved values, and are read as empty cells. "
    "Open the workbook, and save it.",
    Doubt.ROUNDED_MEAN: "A mean within 1% over the prey offered is taken as all of them ({lines}).",
    Doubt.NOTHING_EATEN: "A little more was left than was offered ({lines}), "
    "which is taken as nothing eaten.",
    Doubt.NO_UNIT: "{name} gives no unit, and is read in days. "
    "If that is wrong, give the unit, as in {keys}.",
    Doubt.MEANS_AS_TRIALS: "{name} seems to hold means, but each row is taken to be one trial; "
    "REPS= gives the number behind each.",
    Doubt.SUMMARIES_AS_TRIALS: "Rows that {name} marks as means are fitted as trials; "
    "{keys} leaves them out.",
    Doubt.SPREAD_TOO_WIDE: "{name} is larger than a standard error of these counts can be. "
    "If it is {role}, give {keys}.",
    Doubt.SPREAD_OF_ANOTHER: "{name} is not used, as it follows another measurement. "
    "If it is {role} of the counts, give {keys}.",
    Doubt.GROUPS_SPELLED_ALIKE: "BY takes {typed} as different groups. "
    "If they are one, spell them alike in the file.",
    Doubt.NUMBER_OR_POSITION: "{name} is read as {role}; for column {name}, give {keys}.",
    Doubt.EMPTY_AS_REPEAT: "{name} is empty in half of the rows or more. "
    "If an empty cell repeats the one above, give {keys}.",
    Doubt.SEVERAL_TABLES: "The header comes again ({lines}), and the tables are read as one; "
    "SKIP= leaves lines out.",
    Doubt.OTHER_SHEETS: "Other sheets hold trials too ({typed}); SHEET= chooses one.",
    Doubt.FRACTIONS: "Some counts are not whole numbers, so the likelihood is only approximate. "
    "If they are masses, volumes or concentrations, give AMOUNT=YES.",
    Doubt.MAYBE_SUBJECT: "Several trials have the same {name}. "
    "If they share an animal or a block, the errors and tests may be far too sure; give {keys}.",
    Doubt.MAYBE_RECOUNTED: "The counts of each {name} never fall with time. "
    "If they are running totals of one arena, give {keys}.",
}


def account(dataset: Dataset, controls_used: bool = False) -> str:
    """The rows and columns that were used, and then what had to be assumed."""
    facts, trials = dataset.account, dataset.trials
    rows = [f"{counted(trials.eaten.size, 'row')} used"]
    if (trials.reps > 1).any():
        rows[0] += f" (the means of {counted(int(trials.reps.sum()), 'trial')})"
    for omission in facts.omitted:
        rows += _omitted(dataset, omission, controls_used)
    sheet = f" (sheet {dataset.sheet.title})" if dataset.sheet.title else ""
    sentences = [f"{dataset.source.name}{sheet}: {', '.join(rows)}."]
    for role, label in _LABELS.items():
        if facts.has(role) and (role is not Role.REPS or (trials.reps > 1).any()):
            sentences.append(f"{label}: {_origin(dataset, role)}.")
    for label, columns in (("Subjects", facts.subject), ("Recounted", facts.recounted)):
        sentences += [f"{label}: {listed(list(columns))}."] if columns else []
    defaults = {Role.TIME: f"1 {facts.unit}", Role.PRED: "1 predator", Role.ARENA: "1 m²"}
    assumed = [text for role, text in defaults.items() if not facts.has(role)]
    if trials.replaced:
        sentences.append("Prey replaced.")
    else:
        assumed.append("prey not replaced")
    if assumed:
        sentences.append(f"Assumed: {', '.join(assumed)}.")
    return printable(" ".join(sentences))


def form_of(dataset: Dataset) -> list[str]:
    """A sentence on how a text file is written."""
    sheet, parts = dataset.sheet, []
    if sheet.separator:
        parts.append(f"is separated by {_SEPARATORS[sheet.separator]}")
    if sheet.encoding == "cp1252":
        parts.append("is taken to be Windows-1252")
    if not any(sheet.header):
        parts.append("has no header")
    return [f"The file {listed(parts)}."] if parts else []


def _omitted(dataset: Dataset, omission: Omission, controls_used: bool) -> list[str]:
    count, parts = len(omission.lines), []
    if omission.reason is Reason.CONTROL and controls_used:
        parts.append(f"{counted(dataset.controls.eaten.size, 'control')} used")
        count -= dataset.controls.eaten.size
    if count:
        lines = _lines(dataset, omission.lines)
        reason = _REASONS[omission.reason].format(lines=lines, heading=omission.heading)
        parts.append(f"{count:,} {reason}")
    return parts


def _origin(dataset: Dataset, role: Role) -> str:
    """The heading or the number, with its unit."""
    facts = dataset.account
    unit = {Role.TIME: facts.unit, Role.ARENA: facts.area_unit or "m²"}.get(role, "")
    if role in facts.numbers:
        return f"{rounded(facts.numbers[role])} {unit}".rstrip()
    heading = dataset.sheet.heading(facts.columns[role])
    if role is Role.TIME and facts.columns[role] in dataset.sheet.derived:
        hours = dataset.trials.days / DAYS["h"]
        ends = dict.fromkeys(rounded(each, 3) for each in (hours.min(), hours.max()))
        return f"{heading} ({' to '.join(ends)} h)"
    has_own_unit = role is Role.TIME and facts.cells_have_units
    if not unit or has_own_unit or heading.endswith(f"({unit})"):
        return heading
    return f"{heading} ({unit})"


def _lines(dataset: Dataset, lines: Sequence[int]) -> str:
    noun = "row" if dataset.source.table else "line"
    spans = spans_of(lines)
    if len(spans) > _MOST_SPANS:
        spans = [*spans[:_MOST_SPANS], "more"]
    return f"{noun}{'s' if len(set(lines)) > 1 else ''} {listed(spans)}"


def cautions(dataset: Dataset, controls_used: bool = False) -> list[str]:
    """A sentence or two for each caution."""
    return [
        printable(_sentence(dataset, each))
        for each in dataset.cautions
        if not (controls_used and each.doubt is Doubt.CONTROL_LOSSES)
    ]


def _sentence(dataset: Dataset, caution: Caution) -> str:
    if caution.doubt is Doubt.CONTROL_LOSSES:
        return (
            f"Prey were lost in {counted(len(caution.lines), 'control')}; "
            "the fit does not correct for such losses unless CONTROLS=USE is given."
        )
    if caution.doubt is Doubt.HIDDEN_ROWS:
        spans = spans_of([*caution.lines, *dataset.sheet.skipped])
        remedy = f"SKIP={','.join(spans)}" if len(spans) <= _MOST_SPANS else "SKIP= or WHERE="
        return (
            f"The fit includes {counted(len(caution.lines), 'row')} hidden in the sheet "
            f"({_lines(dataset, caution.lines)}); {remedy} leaves out such rows."
        )
    if caution.doubt is Doubt.SECOND_PREY:
        alone = f"{pairs_text(caution.keys)} takes the trials without it."
        return (
            f"A second prey ({caution.names[0]}) seems to share the arena, and the fit ignores "
            f"the time spent on it. {alone if caution.keys else 'No trial is without it.'}"
        )
    unit, role = dataset.account.unit, caution.role
    return _CAUTIONS[caution.doubt].format(
        name=listed(list(caution.names)),
        typed=listed([value_text(name) for name in caution.names]),
        role=_ROLES[role] if role else "",
        default=_DEFAULTS.get(role, "").format(unit=unit) if role else "",
        takes=_TAKES.get(role, "") if role else "",
        how=_TIMES_THE_ARENA if role is Role.PREY else " in the file",
        keys=pairs_text(caution.keys),
        lines=_lines(dataset, caution.lines),
        unit=unit,
    )


def question(doubt: AmbiguousError, width: int) -> list[Paragraph]:
    """The first rows of a file that can be read in several ways, and those ways by number."""
    rows = [[_shortened(cell) for cell in row] for row in doubt.first_rows]
    table = [line[:width] for line in aligned(rows, word_columns=len(rows[0]))]
    choices = [
        printable(f"  {number}  {pairs_text(choice.keys)} {choice.meaning}").rstrip()
        for number, choice in enumerate(doubt.choices, 1)
    ]
    sentence = f"{doubt.question[0].upper()}{doubt.question[1:]}."
    return [Lines([*table, ""]), sentence, Lines(choices)]


def columns_shown(unknown: UnknownColumnError, width: int) -> list[Paragraph]:
    """Each column of a file with its first values, and what could not be found among them."""
    sheet = unknown.sheet
    rows = [
        [str(at + 1), _shortened(heading), sheet.first_values(at)]
        for at, heading in enumerate(sheet.header[:_MOST_COLUMNS_SHOWN])
    ]
    table = [line[:width] for line in aligned(rows, word_columns=3)]
    return [Lines([*table, ""]), f"{unknown.question[0].upper()}{unknown.question[1:]}."]


def _shortened(cell: str) -> str:
    return printable(cell if len(cell) <= _WIDEST_CELL else f"{cell[: _WIDEST_CELL - 3]}...")
