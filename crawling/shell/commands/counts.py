"""OBSERVED and CALIBRATE."""

from crawling.counts.keys import Layout
from crawling.counts.read import read_counts
from crawling.counts.series import Counts
from crawling.shell.commands.registry import Purpose, command
from crawling.shell.dialog.data_file import DataCommand, key_help, key_values
from crawling.shell.session import Session
from crawling.tasks.calibrate.keys import KEYS as CALIBRATE_KEYS
from crawling.tasks.observed import task
from crawling.tasks.observed.keys import KEYS as OBSERVED_KEYS
from crawling.tasks.observed.keys import Placing
from crawling.trials.keys import Pairs, record_from
from crawling.trials.source import file_source


@command(
    "OBSERVED file [KEY=value]...",
    purpose=Purpose.DATA,
    completes="file",
    keywords={f"{name}=": key.meaning for name, key in OBSERVED_KEYS.items()},
    values=key_values(OBSERVED_KEYS),
    generated_help=lambda: key_help(OBSERVED_KEYS),
)
def observed(session: Session, text: str) -> None:
    """Draw counts of the two populations through time.

    The points go on the current graph of trajectories, or else on a new one, in phase space and
    against time. RUN 5 ADD and TUNE then draw the model over them. The file is delimited text or
    .xlsx. Headings such as day, prey and predators are recognised, and keys name any others. The
    first time is time 0. With BREED = SEASONAL, each unit of time is one generation.

    {generated}

    Example: OBSERVED plots/pest-counts.csv
    """
    DataCommand(session, "OBSERVED", OBSERVED_KEYS, _observed).obey(text)


@command(
    "CALIBRATE file FREE=names [KEY=value]...",
    purpose=Purpose.DATA,
    completes="file",
    keywords={f"{name}=": key.meaning for name, key in CALIBRATE_KEYS.items()},
    values=key_values(CALIBRATE_KEYS),
    generated_help=lambda: key_help(CALIBRATE_KEYS),
)
def calibrate(session: Session, text: str) -> None:
    """Fit inputs so that the trajectory follows counts through time.

    The file is read as by OBSERVED. The starting densities are always estimated, and no starting
    values are needed. Errors are lognormal, and a zero is a count below detection. After a FIT, the
    feeding keeps its fitted values unless it is FREE, and its doubt is carried into the intervals.

    {generated}

    The estimates go into the common block, with TANO and P. LOGLIK and AICC describe the fit, and
    LOWER(i) and UPPER(i) hold the 95% interval of its i-th estimate. RISK FIT then draws from the
    resamples.

    After PRESET ROSENZWEIG, try: CALIBRATE plots/pest-counts.csv FREE=SA,TH,RGROW,KCAP,SPR,PDIE
    """
    DataCommand(session, "CALIBRATE", CALIBRATE_KEYS, _calibrate).obey(text)


def _observed(session: Session, name: str, pairs: Pairs) -> None:
    current = None if record_from(Placing, pairs).new else session.graph
    session.deliver(task.observed(session.block, _read(session, name, pairs), pairs, current))


def _calibrate(session: Session, name: str, pairs: Pairs) -> None:
    from crawling.tasks.calibrate import task  # SciPy is slow to load

    counts = _read(session, name, pairs)
    with session.working("CALIBRATE") as progress:
        outcome = task.calibrate(session.block, counts, pairs, progress)
    session.deliver(outcome)


def _read(session: Session, name: str, pairs: Pairs) -> Counts:
    layout = record_from(Layout, pairs)
    with session.attention.idle():
        source = file_source(session.settings.path(name), layout.check)
        counts = read_counts(source, layout)
    if source.path:  # so that EXPORT will not replace it
        session.trial_files.add(source.path.absolute())
    return counts
