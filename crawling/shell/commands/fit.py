"""FIT."""

import re

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import QUOTED, WORD, listed, printable, unquote
from crawling.shell.commands.registry import Offers, Purpose, command, variable_offers
from crawling.shell.dialog.questions import Dialog, Question
from crawling.shell.session import Session
from crawling.tasks.fit.keys import KEYS
from crawling.trials.ambiguity import AmbiguousError, Choice
from crawling.trials.keys import Pairs, checked, pairs_text

# A value is quoted, or runs to the next space that does not follow a comma.
_VALUE = rf"(?:{QUOTED})(?!\S)|\S+(?:(?<=,)\s+(?!\w+\s*=)\S+)*"
# In a list, each name may have quotes of its own.
_NAME = rf"""{QUOTED}|[^\s,="']+"""
_LIST = rf"(?:{_NAME})(?:,\s*(?:{_NAME}))+(?!\S)(?!\s*=)"
_PAIR = re.compile(rf"\s*(?P<key>\w+)\s*=\s*(?:(?P<list>{_LIST})|(?P<value>{_VALUE}))")


def _key_help() -> str:
    width = max(map(len, KEYS)) + 1
    lines = []
    for name, key in KEYS.items():
        default = f" [{key.shown}]" if key.shown else ""
        lines.append(f"  {name + '=':<{width}}  {key.meaning}{default}")
    return "\n".join(lines)


def _values(session: Session, name: str) -> Offers:
    """What Tab offers after KEY=."""
    if name not in KEYS:
        return ()
    return variable_offers(session) if KEYS[name].offers == "variable" else KEYS[name].choices


@command(
    "FIT file [KEY=value]...",
    purpose=Purpose.DATA,
    completes="file",
    keywords={f"{name}=": key.meaning for name, key in KEYS.items()},
    values=_values,
    generated_help=_key_help,
)
def fit(session: Session, text: str) -> None:
    """Fit feeding trials, and put the best model into the common block.

    The fit is by maximum likelihood. The file is delimited text or .xlsx, with a row for each
    trial or for the mean of several. Usual headings are recognised. A key names any other column,
    by its heading or by its position, as in PREY=#2.

    {generated}

    LOGLIK and AICC describe the best fit, and LOWER(i) and UPPER(i) hold the 95% interval of its
    i-th estimate. With BY the inputs are left as they are, and PVALUE is the test that the
    groups differ.

    Example: FIT trials.csv TIME=24 UNIT=h ARENA=0.25
    """
    session.require_no_run("FIT")
    file = re.match(WORD, text)
    if not file or _PAIR.match(text):
        raise CrawlingError("usage: FIT file [KEY=value]...")
    _fit_or_ask(session, file[0], _pairs_in(text[file.end() :]))


def _pairs_in(text: str) -> Pairs:
    pairs = []
    at = 0
    while at < len(text):
        found = _PAIR.match(text, at)
        if not found:
            raise CrawlingError(
                f"FIT expects KEY=value, not {quoted(text[at:].strip())}; quote any spaces"
            )
        parts = re.findall(_NAME, found["list"]) if found["list"] else [found["value"]]
        pairs.append((found["key"].upper(), ",".join(map(unquote, parts))))
        at = found.end()
    return checked(pairs, KEYS)


def _fit_or_ask(session: Session, file: str, pairs: Pairs) -> None:
    """`file` is the file's name as it was typed, with any quotes."""
    from crawling.tasks.fit.reading_report import question  # not needed at start-up

    try:
        _fit(session, unquote(file), pairs)
    except AmbiguousError as doubt:
        if session.is_typing:
            session.tell(question(doubt, session.console.size.columns - 1))
            session.dialogs.begin(_ask(session, file, pairs, doubt.choices))
            return
        first = doubt.choices[0]
        whole = pairs_text([*pairs, *first.keys, *first.further])
        raise CrawlingError(f"{doubt}, as in: FIT {file} {whole}") from None


def _ask(session: Session, file: str, pairs: Pairs, choices: tuple[Choice, ...]) -> Dialog:
    numbered = {str(number): choice for number, choice in enumerate(choices, 1)}
    numbers = listed(list(numbered), "or")

    def accept(text: str) -> Choice | None:
        if text and text not in numbered:
            raise CrawlingError(f"answer {numbers}, or press Enter to fit nothing")
        return numbered.get(text)

    choice = yield Question(
        prompt=lambda: f"Choose {numbers} [fit nothing]: ",
        accept=accept,
        choices=tuple(numbered),
        topic="FIT",
        lapses=True,
    )
    if choice:
        pairs = [*pairs, *choice.keys]
        session.console.chat(f"FIT {printable(file)} {pairs_text(pairs)}")
        _fit_or_ask(session, file, pairs)


def _fit(session: Session, name: str, pairs: Pairs) -> None:
    from crawling.tasks.fit import task  # SciPy is slow to load
    from crawling.tasks.fit.job import plan_fit, read_for
    from crawling.trials.source import file_source

    plan = plan_fit(session.block, pairs)
    with session.attention.idle():
        source = file_source(session.settings.path(name), plan.reading.check)
        dataset = read_for(plan, source)
    with session.working("FIT") as progress:
        outcome = task.fit(session.block, plan, dataset, progress)
    if source.path:
        session.trial_files.add(source.path.absolute())
    session.deliver(outcome)
