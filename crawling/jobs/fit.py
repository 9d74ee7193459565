"""One FIT, from its keys to the common block. If it fails, nothing has changed."""

import math

from crawling.charts.fit import fit_graph
from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.fitting.study import Group, Study, study
from crawling.graphs.graph import Step
from crawling.jobs.candidates import candidates
from crawling.jobs.fit_keys import Fitting
from crawling.reports.fit import print_report
from crawling.shell.session import Session
from crawling.trials.keys import record_from
from crawling.trials.read import fit_command, read_trials
from crawling.trials.reading import reading_from
from crawling.trials.source import file_source


def carry_out(session: Session, name: str, pairs: list[tuple[str, str]]) -> Study:
    how, fitting = reading_from(pairs), record_from(Fitting, pairs)
    models = candidates(session.block, fitting.model, fitting.free)
    with session.attention.idle():
        source = file_source(session.settings.path(name), how.check)
        dataset = read_trials(source, how)
    path = source.path
    assert path
    with session.working("FIT") as progress:
        result = study(dataset, models, fitting.boot, fitting.seed, progress)

    command = fit_command(dataset, pairs)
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


def _publish(block: Block, group: Group) -> None:
    fit = group.fit
    model, record = fit.problem.model, fit.problem.record(fit.values.tolist())
    block.inputs |= {each.name: getattr(record, each.name) for each in model.inputs}
    block.inputs["MODEL"] = model.name
    interval: list[list[float]] = group.resamples.interval.tolist() if group.resamples else [[], []]
    block.results |= {"LOGLIK": fit.loglik, "AICC": fit.aicc}
    for name, ends in zip(("LOWER", "UPPER"), interval, strict=True):
        block.results[name] = tuple(end for end in ends if not math.isnan(end))
