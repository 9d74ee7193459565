"""Values for one run alone, as in RUN 5 AK=0.5, and families of runs, as in RUN 1 SA=1,2,4."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from crawling.basics.errors import CrawlingError, prefixed, quoted
from crawling.basics.progress import Progress, part_of
from crawling.basics.text import rounded
from crawling.common.block import Block
from crawling.common.subscripts import Reference, elements, reference
from crawling.common.variables import TASTES
from crawling.graphs.graph import Graph
from crawling.graphs.views import has_trajectory
from crawling.tasks.layout import Answer, Caution, Paragraph, as_text
from crawling.tasks.outcome import Outcome
from crawling.tasks.plan import Plan, run_through, with_last_point
from crawling.tasks.values import between_commas, set_from_text, why_futile

MOST_IN_FAMILY = 12  # curves: more could not be told apart


@dataclass(frozen=True, kw_only=True)
class Try:
    """The common block with some values in place."""

    block: Block
    names: Sequence[str] = ()  # of the variables that were given
    label: str = ""  # the values that set it apart in its family
    warnings: Sequence[str] = ()


def tries_of(block: Block, given: list[tuple[str, str]]) -> list[Try]:
    """One for each combination of the values, which are names with their text as it was typed."""
    refs = [_input_named(name) for name, _ in given]
    if len(set(refs)) < len(refs):
        raise CrawlingError("an input is given twice; for a family, write SA=1,2,4")
    choices = [_choices(block, ref, text) for ref, (_, text) in zip(refs, given, strict=True)]
    if (count := math.prod(map(len, choices))) > MOST_IN_FAMILY:
        raise CrawlingError(
            f"a family has at most {MOST_IN_FAMILY} curves, not {count:,}; SWEEP takes more values"
        )
    tries = []
    for texts in itertools.product(*choices):
        own, apart = block.copy(), []
        for (name, _), ref, text, among in zip(given, refs, texts, choices, strict=True):
            set_from_text(own, ref, text)
            if len(among) > 1:
                apart += [f"{name.upper()} = {rounded(each)}" for each in own.read(ref).values()]
        # Only now, as an input may seem unused until a later one is set.
        warnings = [why for ref in refs for why in why_futile(own, ref, paused=False, changed=True)]
        names = [ref.variable.name for ref in refs]
        tries.append(Try(block=own, names=names, label=", ".join(apart), warnings=warnings))
    return tries


def _input_named(name: str) -> Reference:
    ref = reference(name)
    if ref.variable.is_result:
        raise CrawlingError(f"{ref.variable.name} is a result, and only an input can be given")
    if ref.variable.name in TASTES:
        raise CrawlingError(f"{ref.variable.name} is no part of a run; SET it")
    return ref


def _choices(block: Block, ref: Reference, text: str) -> list[str]:
    """A list for several elements of an array fills them, and makes no family."""
    shape = block.shape(ref.variable)
    if len(elements(ref, shape, shape)) > 1:
        return [text]
    if re.search(r"\d,0\d", text):  # as in 0,004 or 1,000
        raise CrawlingError(
            f"a comma parts the values of a family, so {quoted(text)} is no number; "
            "write 0.004 or 1000"
        )
    return between_commas(text)


def _under(label: str, report: Sequence[Paragraph]) -> str:
    return " ".join([f"{label}:", *as_text(report).splitlines()])


def family(
    plan: Plan, block: Block, tries: list[Try], onto: Graph | None, progress: Progress, view: str
) -> Outcome[list[Any]]:
    """The runs on one graph. The results in the common block are those of the last."""
    outcomes = []
    for number, each in enumerate(tries):
        share = part_of(progress, number / len(tries), (number + 1) / len(tries))
        with prefixed(f"with {each.label}: "):
            run, onto = run_through(plan, each.block, onto)
            if has_trajectory(onto):
                onto.view = onto.view or view
            outcomes.append(plan.outcome(run, onto, share))
    shared = [why for why in outcomes[0].cautions if all(why in each.cautions for each in outcomes)]
    report: list[Paragraph] = []
    for each, outcome in zip(tries, outcomes, strict=True):
        told = [part for part in outcome.report if not isinstance(part, Caution)]
        whole, brief = _under(each.label, told), _under(each.label, outcome.answer)
        report.append(Answer(whole, brief="" if brief == whole else brief))
        report += [Caution(f"{each.label}: {why}") for why in outcome.cautions if why not in shared]
    # An input that only some of the family use, such as one model's, is no mistake.
    futile = [why for why in tries[0].warnings if all(each.warnings for each in tries)]
    return replace(
        outcomes[-1],
        found=[outcome.found for outcome in outcomes],
        block=with_last_point(block, run),
        report=[*report, *map(Caution, shared)],
        warnings=list(dict.fromkeys(futile + [why for each in outcomes for why in each.warnings])),
    )
