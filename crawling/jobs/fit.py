"""One FIT, from its keys to the common block. If it fails, nothing has changed."""

import hashlib
import math
from pathlib import Path

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.files import read_bytes
from crawling.basics.text import quote, whole_number
from crawling.charts.fit import fit_graph
from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.fitting.bootstrap import MOST_RESAMPLES
from crawling.fitting.study import Group, Study, study
from crawling.graphs.graph import Step
from crawling.jobs.candidates import candidates
from crawling.reports.fit import print_report
from crawling.shell.dialog.questions import yes_or_no
from crawling.shell.session import Session
from crawling.trials.columns import unit_in
from crawling.trials.dataset import Reading, positive, read_trials

SEED = 1973


def carry_out(session: Session, name: str, pairs: list[tuple[str, str]]) -> Study:
    keys = dict(pairs)
    how = _reading(keys, tuple(value for key, value in pairs if key == "WHERE"))
    models = candidates(session.block, keys.get("MODEL", ""), keys.get("FREE", ""))
    boot = whole_number(keys.get("BOOT", "999"), "BOOT", 0, MOST_RESAMPLES)
    seed = whole_number(keys.get("SEED", str(SEED)), "SEED", 0, 2**53)
    path = session.settings.path(name)
    if "CHECK" in keys and not path.exists() and Path(path.name).exists():
        path = Path(path.name)  # the work has moved, and the fingerprint will vouch for the file
    with session.attention.idle():
        data = read_bytes(path)
    fingerprint = hashlib.sha256(data).hexdigest()[:16]
    if keys.get("CHECK", fingerprint).lower() != fingerprint:
        raise CrawlingError(f"{path} has changed since this fit; remove CHECK= to fit it as it is")
    with session.attention.idle():
        dataset = read_trials(data, str(path), how)
    with session.working("FIT") as progress:
        result = study(dataset, models, boot, seed, progress)

    given = [f"{key}={quote(value)}" for key, value in pairs if key != "CHECK"]
    command = " ".join(["FIT", quote(str(path.absolute())), *given, f"CHECK={fingerprint}"])
    graph = fit_graph(result, path.name, Step(command, snapshot(session.block)))
    if not dataset.by:
        _publish(session.block, result.first)
    session.trial_files.add(path.absolute())
    session.show(graph)
    print_report(session.console, result)
    densities, top = dataset.trials.offered / how.arena, session.block.inputs["ANOBOX"][1]
    if not dataset.by and not densities.min() <= top <= 10 * densities.max():
        session.console.say(
            f"The trials span {densities.min():.4g} to {densities.max():.4g} prey /m², far from "
            "ANOBOX. Scale OPTNO, XMIN and the ranges to match."
        )
    return result


def _reading(keys: dict[str, str], where: tuple[str, ...]) -> Reading:
    unit = keys.get("UNIT", "")
    if unit and not (unit.isalpha() and unit_in(unit)):
        raise CrawlingError(f"UNIT must be week, day, h, min or s, not {quoted(unit)}")
    try:
        replaced = yes_or_no(keys.get("REPLACED", ""), default=False)
    except CrawlingError:
        raise CrawlingError(f"REPLACED must be YES or NO, not {quoted(keys['REPLACED'])}") from None
    prey, eaten, time, pred, by = (
        keys.get(key, "") for key in ("PREY", "EATEN", "TIME", "PRED", "BY")
    )
    arena = positive("ARENA", keys.get("ARENA", "1"))
    return Reading(
        prey,
        eaten,
        time,
        pred,
        unit_in(unit) or "",
        arena,
        replaced,
        where,
        by,
        keys.get("ALIVE", ""),
        keys.get("SHEET", ""),
    )


def _publish(block: Block, group: Group) -> None:
    fit = group.fit
    model, record = fit.problem.model, fit.problem.record(fit.values.tolist())
    block.inputs |= {each.name: getattr(record, each.name) for each in model.inputs}
    block.inputs["MODEL"] = model.name
    interval: list[list[float]] = group.resamples.interval.tolist() if group.resamples else [[], []]
    block.results |= {"LOGLIK": fit.loglik, "AICC": fit.aicc}
    for name, ends in zip(("LOWER", "UPPER"), interval, strict=True):
        block.results[name] = tuple(end for end in ends if not math.isnan(end))
