"""What a RISK will follow: its fit, its ranges and its models, checked before any work."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from crawling.basics.declare import Uncertainty
from crawling.basics.errors import CrawlingError
from crawling.basics.text import listed
from crawling.common.block import Block
from crawling.common.listing import differences, name_in
from crawling.common.variables import INPUTS, why_ignored
from crawling.responses.interference import Interference
from crawling.tasks.illustrative import STARTING
from crawling.tasks.risk.uncertain import why_idle

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import Contender, LastFit

MOST_STEPS = 100_000_000  # NRUNS × generations or days, which takes the mantid a few minutes


@dataclass(frozen=True, kw_only=True)
class RiskPlan:
    """A RISK that has been checked."""

    block: Block
    fit: LastFit | None  # for RISK FIT
    group: str = ""  # whose fit that is, after a FIT with BY
    uncertain: dict[str, Uncertainty] = field(default_factory=dict)  # the ranges to draw from
    held: dict[str, float] = field(default_factory=dict)  # whatever the block, fit or ranges say
    warnings: list[str] = field(default_factory=list)

    @property
    def is_random(self) -> bool:
        return bool(self.fit or self.uncertain or self.best.setup().system.noise.is_on)

    @property
    def best(self) -> Block:
        """The inputs, with the estimates of any fit's best model."""
        return self.with_model(self.fit.contenders[0] if self.fit else None)

    @property
    def has_threshold(self) -> bool:
        return math.isfinite(self.best.inputs["ANOLIM"])

    @property
    def goal(self) -> str:
        """The result that is the chance of success."""
        return "BELOW" if self.has_threshold else "PERSIST"

    def with_model(self, contender: Contender | None) -> Block:
        """The inputs with one of the fit's models. Unfitted interference is the user's."""
        inputs = dict(contender.inputs) if contender else {}
        for name in self._own_start:
            inputs.pop(name, None)
        models = self.fit.contenders if self.fit else ()
        if all(each.inputs.get("INTERFERE", "NONE") == "NONE" for each in models):
            inputs = {
                name: inputs[name] for name in inputs if INPUTS[name].group != Interference.group
            }
        block = Block(inputs=self.block.inputs | inputs)
        block.update(self.held)
        return block

    def drawn_from(self, contender: Contender) -> list[str]:
        """The labels of the inputs that a history takes from one of this model's resamples."""
        return [label for label in contender.free if label not in (*self.held, *self._own_start)]

    @property
    def _own_start(self) -> tuple[str, ...]:
        """TANO and P, unless they are still as CALIBRATE estimated them; or else nothing."""
        fitted, block = self.fit.contenders[0].inputs if self.fit else {}, self.block
        changed = (fitted.get(name, block.inputs[name]) != block.inputs[name] for name in STARTING)
        return STARTING if any(changed) or block.uncertain.keys() & STARTING else ()


def plan_risks(block: Block, *, with_fit: bool) -> list[RiskPlan]:
    """One plan, or one for each group of a FIT with BY. They are still to be `checked`."""
    if not with_fit:
        return [RiskPlan(block=block, fit=None)]
    fits = block.group_fits or ({"": block.fit} if block.fit else {})
    if not fits:
        raise CrawlingError(
            "there is no fit to draw from; FIT some trials first, or use RISK alone"
        )
    if not all(fit.boot for fit in fits.values()):
        raise CrawlingError("the last fit has no resamples; repeat it without BOOT=0")
    return [RiskPlan(block=block, fit=fit, group=group) for group, fit in fits.items()]


def checked(plan: RiskPlan) -> RiskPlan:
    """The plan with the ranges that it will use, and its warnings; or CrawlingError."""
    best, contenders = plan.best, plan.fit.contenders if plan.fit else ()
    length = "NDAYS" if best.setup().system.is_continuous else "NGEN"
    if (steps := best.inputs["NRUNS"] * best.inputs[length]) > MOST_STEPS:
        raise CrawlingError(
            f"NRUNS × {length} is {steps:,.0f}, and RISK takes at most {MOST_STEPS:,}"
        )
    blocks = [plan.with_model(each) for each in contenders] or [best]
    fitted = {label for each in contenders for label in plan.drawn_from(each)}
    uncertain, warnings = {}, []
    for label in plan.held:
        if label in plan.block.uncertain or any(label in each.free for each in contenders):
            warnings.append(f"{label} takes the values asked for, and is not drawn at random")
    for label, span in plan.block.uncertain.items():
        if label in fitted:
            warnings.append(f"{label} is drawn from the fit, and not from its range")
        elif all(why_idle(each, label) for each in blocks):
            warnings.append(f"{why_idle(best, label)}, so its range is not used")
        elif label not in plan.held:
            uncertain[label] = span
    # A FIT with BY leaves the inputs alone, so they are bound to differ from each group's.
    if not plan.group and (changed := _changed_since_fit(plan)):
        warnings.append(f"RISK FIT takes {listed(changed)} from the fit, and not as now set")
    return replace(plan, uncertain=uncertain, warnings=warnings)


def _changed_since_fit(plan: RiskPlan) -> list[str]:
    fitted = plan.best.inputs
    changed = [label for label in differences(fitted, plan.block.inputs) if label not in plan.held]
    return [label for label in changed if not why_ignored(INPUTS[name_in(label)], fitted)]
