"""The graph of the chance against one input."""

from collections.abc import Iterable, Mapping

from crawling.analysis.risk.chances import Chances
from crawling.basics.text import rounded
from crawling.graphs import kinds
from crawling.graphs.graph import Curve, Graph, Mark, Panel, Table
from crawling.tasks.risk.chart import SHARE_SPAN, heading_of, level, of_groups
from crawling.tasks.risk.plan import RiskPlan
from crawling.tasks.steps import steps_after
from crawling.tasks.varied import Varied


def chances_graph(found: Mapping[str, Chances], varied: Varied, plan: RiskPlan) -> Graph:
    command = f"{'RISK FIT' if plan.fit else 'RISK'} {varied.as_typed} {varied.count}"
    fit = plan.fit or (plan.block.fit if varied.is_column else None)
    steps = steps_after(fit, command, plan.block)
    step, name, sure = len(steps) - 1, varied.label, plan.block.inputs["SURE"]
    unlabelled = "chance, and the simulation's error" if plan.is_random else ""
    curves = [
        Curve(
            step=step,
            x=name,
            y=plan.goal,
            columns=_table(own, own.shares, name, plan.goal),  # with the values tried at an edge
            label=group or unlabelled,
            band=["LOWER", "UPPER"] if plan.is_random else [],
            hue=hue,
            table="",
        )
        for hue, (group, own) in enumerate(found.items())
    ]
    marks = [
        Mark(
            step=step,
            x=own.enough,
            y=None,
            kind="stability",
            label="ENOUGH" if group else f"ENOUGH = {rounded(own.enough, 4)}",
        )
        for group, own in found.items()
        if own.enough is not None
    ]
    across = [varied.low, varied.high]
    return Graph(
        kind=kinds.CHANCES,
        heading=heading_of(plan),
        x_label=varied.axis_label,
        y_labels=[f"Share of the histories, {plan.goal}"],
        panels=[Panel(span=SHARE_SPAN)],
        steps=steps,
        curves=[*curves, level(step, (name, across), (plan.goal, sure), f"SURE = {rounded(sure)}")],
        marks=marks,
        tables={
            "CHANCES": of_groups(found, lambda own: _table(own, own.values, name, plan.goal)),
            "ENOUGH": of_groups(found, _enough),
        },
        main_table="CHANCES",
    )


def _table(found: Chances, values: Iterable[float], name: str, goal: str) -> Table:
    shares = {value: found.shares[value] for value in values}
    return {
        name: list(shares),
        goal: [share.value for share in shares.values()],
        "LOWER": [share.interval[0] for share in shares.values()],
        "UPPER": [share.interval[1] for share in shares.values()],
    }


def _enough(found: Chances) -> Table:
    least, most = found.enough_between
    return {"SURE": [found.sure], "ENOUGH": [found.enough], "LOWER": [least], "UPPER": [most]}
