"""FIT."""

import re

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import QUOTED, WORD, unquote
from crawling.charts.steps import step_of
from crawling.jobs.fit_keys import KEYS
from crawling.shell.commands.registry import Offers, Purpose, command, variable_offers
from crawling.shell.session import Session
from crawling.trials.keys import checked
from crawling.trials.source import file_source

# A value is quoted, or runs to the next space that does not follow a comma.
_PAIR = re.compile(rf"\s*(\w+)\s*=\s*((?:{QUOTED})(?!\S)|\S+(?:(?<=,)\s+(?!\w+\s*=)\S+)*)")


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
    trial.

    {generated}

    LOGLIK and AICC describe the best fit, and LOWER(i) and UPPER(i) hold the 95% interval of its
    i-th estimate. With BY the common block is left as it is.

    Example: FIT trials.csv TIME=24 UNIT=h ARENA=0.25
    """
    from crawling.charts.fit import fit_graph  # SciPy is slow to load
    from crawling.jobs.fit import command_of, fit_trials, plan_fit, publish, read_for
    from crawling.reports.fit import fit_report

    session.require_no_run("FIT")
    name = re.match(WORD, text)
    if not name or _PAIR.match(text):
        raise CrawlingError("usage: FIT file [KEY=value]...")
    plan = plan_fit(session.block, keys_in(text[name.end() :]))
    with session.attention.idle():
        source = file_source(session.settings.path(unquote(name[0])), plan.reading.check)
        dataset = read_for(plan, source)
    with session.working("FIT") as progress:
        study = fit_trials(plan, dataset, progress)
    step = step_of(command_of(plan, dataset), session.block)
    graph = fit_graph(study, step)
    publish(session.block, study, step.command)
    if source.path:
        session.trial_files.add(source.path.absolute())
    session.show(graph)
    session.tell(fit_report(study))


def keys_in(text: str) -> list[tuple[str, str]]:
    pairs: list[tuple[str, str]] = []
    at = 0
    while at < len(text):
        found = _PAIR.match(text, at)
        if not found:
            raise CrawlingError(
                f"FIT expects KEY=value, not {quoted(text[at:].strip())}; quote any spaces"
            )
        pairs.append((found[1].upper(), unquote(found[2])))
        at = found.end()
    return checked_keys(pairs)


def checked_keys(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    return checked(pairs, KEYS)
