"""What RISK says of the chance against one input."""

from collections.abc import Mapping

from crawling.analysis.risk.chances import Chances
from crawling.analysis.risk.summary import Risk
from crawling.basics.text import listed, printable, rounded
from crawling.common.listing import name_in
from crawling.common.variables import INPUTS
from crawling.tasks.layout import Answer, Caution, Lines, Paragraph, aligned
from crawling.tasks.risk.doubts import doubts, eradication
from crawling.tasks.risk.plan import RiskPlan
from crawling.tasks.risk.wording import (
    BLANK,
    ERROR_MEANS,
    interval_of,
    nothing_random,
    share_in_words,
    success,
    what_differs,
)
from crawling.tasks.varied import Varied

MOST_SPANS = 3  # that are spelled out
MOST_ROWS = 41  # of a table that is printed


def chances_report(found: Mapping[str, Chances], varied: Varied, plan: RiskPlan) -> list[Paragraph]:
    claim = success(plan, varied=varied.label)
    if plan.is_random:
        claim += f" with a chance of at least {rounded(100 * plan.block.inputs['SURE'])}%"
    report: list[Paragraph] = []
    if (alone := found.get("")) and alone.spans:
        report.append(Answer(f"{claim} {_verdict(alone, varied, plan)}"))
    else:
        report.append(Answer(f"The aim is that {claim[0].lower()}{claim[1:]}."))
        for group, own in found.items():
            verdict = _verdict(own, varied, plan)
            whose = f"{printable(group)}: " if group else ""
            report.append(Answer(f"{whose}{'That holds ' if own.spans else ''}{verdict}"))
    if plan.is_random:
        report += [f"{what_differs(plan)} Every value has the same random draws.", ERROR_MEANS]
    else:
        report.append(Answer(nothing_random(plan, "each chance is 0 or 1")))
    if len(varied.values) > MOST_ROWS:
        return [*report, "The table CHANCES has the chance at each value."]
    return [*report, BLANK, _table(found, varied, plan)]


def curve_cautions(found: Chances, risk: Risk, varied: Varied, plan: RiskPlan) -> list[Caution]:
    """`risk` and `plan` are those at the value that is the answer."""
    at = f"At {printable(varied.label)} = {_value(found.answer, plan)}"
    lines = [f"{at}: {doubt}" for doubt in doubts(risk, plan)]
    sure = {value: share for value, share in found.shares.items() if share.value >= found.sure}
    if most := max((share.eradicated for share in sure.values()), default=0):
        value = next(value for value, share in sure.items() if share.eradicated == most)
        where = f" at {printable(varied.label)} = {_value(value, plan)}"
        if plan.is_random:
            where = f" in {share_in_words(most)} of the histories{where}"
        if value != found.enough:
            least = sure[found.answer].eradicated
            where += f" ({f'in {share_in_words(least)}' if least else 'but not'} at ENOUGH)"
        lines.append(eradication(plan, where))
    whose = f"{printable(plan.group)}: " if plan.group else ""
    return [Caution(whose + line) for line in lines]


def _value(value: float, plan: RiskPlan) -> str:
    """An edge is only known as well as the chances are."""
    return rounded(float(rounded(value, 4)) if plan.is_random else value)


def _verdict(found: Chances, varied: Varied, plan: RiskPlan) -> str:
    """Where the aim is met, as the end of a sentence; or else that it is met nowhere."""
    name = printable(varied.label)
    if found.enough is None:
        tried = f"from {rounded(varied.low)} to {rounded(varied.high)}"
        verdict = f"No value of {name} that was tried, {tried}, is enough."
        if chance := found.shares[found.best].value:
            verdict += f" The best chance is {share_in_words(chance)}, at {rounded(found.best)}."
        return verdict
    spans = [
        f"at {_value(low, plan)}"
        if low == high
        else f"from {_value(low, plan)} to {_value(high, plan)}"
        for low, high in found.spans
    ]
    if len(spans) > MOST_SPANS:
        spans[MOST_SPANS:] = ["in parts of the rest"]
    return f"for {name} {listed(spans)}. {_enough(found, found.enough, varied, plan)}"


def _enough(found: Chances, value: float, varied: Varied, plan: RiskPlan) -> str:
    enough = f"ENOUGH is {_value(value, plan)}"
    if value == varied.low:
        is_least = not varied.is_column and varied.low == INPUTS[name_in(varied.label)].range.low
        return f"{enough}." if is_least else f"{enough}, the lowest value tried; less may do."
    least, most = found.enough_between
    if not plan.is_random or varied.whole or least is None:
        return f"{enough}."
    if most is None:
        return f"{enough}, but the error of the simulation leaves that in doubt; raise NRUNS."
    between = f"{_value(least, plan)} and {_value(most, plan)}"
    return f"{enough}; the error of the simulation puts it between {between}."


def _table(found: Mapping[str, Chances], varied: Varied, plan: RiskPlan) -> Lines:
    """A column for each group, or else the chance and its error."""
    with_error = "" in found and plan.is_random
    rows = [[varied.label, *(group or plan.goal for group in found)]]
    rows[0] += ["simulation error"] if with_error else []
    for value in varied.values:
        shares = [each.shares[value] for each in found.values()]
        rows.append([rounded(value), *(share_in_words(share.value) for share in shares)])
        rows[-1] += [interval_of(shares[0])] if with_error else []
    return Lines(aligned(rows, word_columns=0))
