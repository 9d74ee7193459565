"""FIT."""

from crawling.shell.commands.registry import Purpose, command
from crawling.shell.dialog.data_file import DataCommand, key_help, key_values
from crawling.shell.session import Session
from crawling.tasks.fit.keys import KEYS
from crawling.trials.keys import Pairs


@command(
    "FIT file [KEY=value]...",
    purpose=Purpose.DATA,
    completes="file",
    keywords={f"{name}=": key.meaning for name, key in KEYS.items()},
    values=key_values(KEYS),
    generated_help=lambda: key_help(KEYS),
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
    DataCommand(session, "FIT", KEYS, _fit).obey(text)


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
