"""The paragraph for a whole graph, step by step, and the references that it cites."""

import re

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import listed
from crawling.common.block import Block
from crawling.common.listing import differences, name_in
from crawling.common.units import in_terms_of, per_of
from crawling.common.variables import INPUTS
from crawling.graphs.graph import Graph
from crawling.options import SEASON_RESULTS
from crawling.tasks.equations.job import equations_of
from crawling.tasks.layout import Lines, Paragraph
from crawling.tasks.methods import system
from crawling.tasks.methods.analyses import ANALYSES, Done, taken_apart
from crawling.tasks.methods.references import cited_in


def methods_report(graph: Graph) -> list[Paragraph]:
    sentences: list[str] = []
    last: Done | None = None
    for number, step in enumerate(graph.steps):
        if step.fits:  # what it did depends on its data, so the step keeps the words
            if not step.methods:
                raise CrawlingError(
                    "this fit was stored without its methods; RESTORE it, and then use METHODS"
                )
            sentences.append(step.methods)
        elif _is_shown(graph, number):
            try:
                done = taken_apart(step)
                news = _news(done, last, graph)
            except (LookupError, ValueError):  # an archive may hold any line
                raise CrawlingError(f"METHODS cannot describe {quoted(step.command)}") from None
            sentences += [in_terms_of(per_of(step.inputs), each) for each in news]
            last = last if done.command == "OBSERVED" else done
    versions = listed(list(dict.fromkeys(step.version for step in graph.steps)))
    paragraph = " ".join([*sentences, f"All was computed with crawling {versions}."])
    report: list[Paragraph] = [paragraph]
    if references := cited_in(paragraph):
        report += [Lines(["", "References"]), *references]
    return report


def _news(done: Done, last: Done | None, graph: Graph) -> list[str]:
    """The sentences of a step, as far as the step before has not said them."""
    model, analysis = _model(done, graph), ANALYSES[done.command](done)
    if not last or not model:
        return [*model, *analysis, *_pauses(done, graph)]
    old_model, old_analysis = _model(last, graph), ANALYSES[last.command](last)
    changes = _unsaid(model, old_model)
    values = differences(last.block.inputs, done.block.inputs)
    only_values = equations_of(last.block.inputs) == equations_of(done.block.inputs) and not any(
        isinstance(value, str) for value in values.values()
    )
    told = " ".join([*model, *old_model])
    given = [
        system.value_of(done.block, label, value)
        for label, value in values.items()
        if re.search(rf"\b{re.escape(label)} = ", told)
    ]
    if changes and only_values and given:
        changes = [f"The model was then run with {listed(given)}."]
    elif changes:
        changes.insert(0, "The model was then changed.")
    return [*changes, *_unsaid(analysis, old_analysis), *_pauses(done, graph)]


def _unsaid(new: list[str], said: list[str]) -> list[str]:
    return [sentence for sentence in new if sentence not in said]


def _is_shown(graph: Graph, step: int) -> bool:
    """Unless all that it drew has been removed."""
    curves = [curve for curve in graph.curves if curve.step == step]
    return not curves or not all(curve.removed for curve in curves)


def _model(done: Done, graph: Graph) -> list[str]:
    """As much of the model as the step used."""
    block, option = done.block, done.arguments[0] if done.command == "RUN" else ""
    if done.command == "OBSERVED":
        return []
    if done.command in ("TRIAL", "DRAW"):
        return system.feeding(block, among_rivals=False, but=["HINIT"])
    feeding = system.feeding(block, among_rivals=True, but=[*done.varied, "HINIT"])
    if option == "1" and name_in(block.inputs["YVAR"]) not in SEASON_RESULTS:
        return feeding
    if option not in ("", "5"):
        return [*feeding, *system.season(block)]
    columns = [name for name in done.varied if name_in(name) not in INPUTS]
    if done.draws_from_fit or columns:
        is_grouped = any(" BY=" in step.command for step in graph.steps)
        where = f", at each value of {columns[0]}" if columns else ""
        where += ", for each group in turn" if is_grouped else ""
        feeding = [f"The populations were then simulated with the fitted attack rate A{where}."]
        if is_grouped or block.model.name == "TYPE1":  # so that the equations just say A(N)
            block = Block(inputs=block.inputs | {"MODEL": "TYPE2"})
    return [*feeding, *system.populations(block, but=done.varied)]


def _pauses(done: Done, graph: Graph) -> list[str]:
    unit = "day" if done.in_days and done.arguments[:1] == ["5"] else graph.kind.counted_in
    sentences = [
        f"After {unit} {change.at}, the run went on with "
        f"{listed([system.value_of(done.block, *each) for each in change.inputs.items()])}."
        for change in done.step.changes
    ]
    if done.step.stopped_at is not None:
        sentences.append(f"The run was stopped early, after {unit} {done.step.stopped_at}.")
    return sentences
