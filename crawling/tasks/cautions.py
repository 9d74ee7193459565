"""What goes with every answer about the populations, whichever task gave it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from crawling.basics.text import listed, printable, rounded
from crawling.common.block import Block
from crawling.common.units import per_of
from crawling.common.variables import INPUTS, why_ignored
from crawling.tasks.densities_met import Met, outside_the_trials
from crawling.tasks.illustrative import OF_RARE_PREY, STARTING, allee_caution, defaults_caution
from crawling.tasks.layout import Caution
from crawling.tasks.outcome import Found, Outcome

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit
    from crawling.tasks.varied import Varied

UNTREATED = "Caution: this ignores the treatments, which act only in RUN 5 and RISK."
UNTREATED_AHEAD = "The look ahead ignores the treatments: it has none after the end of the run."


def cautioned(
    outcome: Outcome[Found],
    met: Callable[[], Met | None] | Sequence[Met],
    *,
    from_start: bool = True,
    varied: Sequence[str] = (),
    treated: bool = False,
) -> Outcome[Found]:
    """An outcome about the populations, with its warnings and its cautions.

    A function for `met` is only called if the answer rests on a fit, since it may follow some
    histories. The keywords say whether the answer starts from TANO and P, which inputs it gave
    values of its own, and whether it heeds the treatments.
    """
    block = outcome.block
    idle = [warning for warning in [idle_inputs(block)] if warning]
    cautions = []
    if block.setup().system.treatments.are_on and not treated:
        cautions.append(UNTREATED)
    if block.group_fits and (callable(met) or not met[0].fit):
        cautions.append(no_groups_fit(block))
    if not callable(met):
        cautions += _after_a_fit(block, met, unused=varied)
    elif held_fit(block):
        cautions += _after_a_fit(block, [met()], unused=varied if from_start else STARTING)
    return replace(
        outcome,
        warnings=list(dict.fromkeys([*outcome.warnings, *idle])),
        report=[*outcome.report, *map(Caution, cautions)],
    )


def no_groups_fit(block: Block) -> str:
    """A FIT with BY leaves the inputs alone, which is easy to forget."""
    return (
        f"Caution: this uses MODEL = {block.model.name} as it is set, and none of the groups' "
        "fits. RISK FIT compares the groups, and FIT with WHERE= takes up one."
    )


def extrapolation(fits: Sequence[LastFit], varied: Varied) -> list[Caution]:
    """A caution if a SLOPE's column is taken outside the range that any of the fits' trials had."""
    if not varied.is_column:
        return []
    lows, highs = zip(*(fit.columns[varied.label] for fit in fits), strict=True)
    if max(lows) <= varied.low and varied.high <= min(highs):
        return []
    had = f"only {printable(varied.label)} from {rounded(max(lows))} to {rounded(min(highs))}"
    if len(set(lows)) > 1 or len(set(highs)) > 1:
        had = (
            f"{had} in common"
            if max(lows) <= min(highs)
            else f"no {printable(varied.label)} in common"
        )
    return [Caution(f"Caution: the trials had {had}. Outside that, the trend is extrapolated.")]


def idle_inputs(block: Block) -> str:
    """A warning about processes that are turned on, but that the chosen model lacks; or empty."""
    turned_on = [each for each in INPUTS.values() if each.turns_on and block.inputs[each.name] > 0]
    idle = [each.name for each in turned_on if why_ignored(each, block.inputs)]
    if per_of(block.inputs) != block.inputs["PER"]:
        return why_ignored(INPUTS["PER"], block.inputs)
    if not idle:
        return ""
    verb = "have" if len(idle) > 1 else "has"
    if "BREED" in why_ignored(INPUTS[idle[-1]], block.inputs):
        return why_ignored(INPUTS[idle[-1]], block.inputs)
    return f"{listed(idle)} {verb} no effect with MODEL = {block.model.name}"


def held_fit(block: Block) -> LastFit | None:
    """The last fit, if the block still has its model. Its values may have been changed by hand."""
    fit = block.fit
    if fit and block.inputs["MODEL"] == fit.contenders[0].inputs["MODEL"]:
        return fit
    return None


def _after_a_fit(block: Block, mets: Sequence[Met | None], *, unused: Sequence[str]) -> list[str]:
    """What an answer rests on besides the fit, or the fit of each group."""
    fits = [fit for met in mets if (fit := met.fit if met and met.fit else held_fit(block))]
    if not fits:
        return []
    lines = []
    for met, fit in zip(mets, fits, strict=True):
        whose = f"Caution: for {printable(met.group)}, " if met and met.group else "Caution: "
        lines += [whose + line for line in _beyond_the_data(block, met, fit)]
    centres = (fits[0].earlier or fits[0]).centres
    if at := [f"{name} = {rounded(centres[name], 4)}" for name in centres if name not in unused]:
        lines.append(printable(f"The fitted feeding is that at {listed(at)}."))
    best = fits[0].contenders[0]
    if mets[0] and mets[0].fit:  # the block may hold another model
        block = replace(block, inputs=block.inputs | best.inputs)
    has_predators = any(mets) or bool(unused) or block.inputs["P"] > 0
    lines.append(defaults_caution(block, but=[*unused, *best.free], has_predators=has_predators))
    if not set(unused) & set(OF_RARE_PREY):
        lines.append(allee_caution(block))
    return [line for line in lines if line]


def _beyond_the_data(block: Block, met: Met | None, fit: LastFit) -> list[str]:
    """A line for each way in which an answer rests on more than the data show."""
    lines = outside_the_trials(block, met, fit) if met else []
    best = fit.contenders[0].name
    if fit.is_poor:
        lines.append("the calibrated model follows the counts poorly, so this answer is doubtful.")
    if met and met.fit and fit.unidentified:
        lines.append(f"the data do not pin down {listed(list(fit.unidentified))}.")
    is_weighed = met and met.fit and not fit.of_counts
    others = [name for name in (fit.earlier or fit).toss_up if name != best]
    if others and not is_weighed:
        verb = "fit" if len(others) > 1 else "fits"
        cure = "RISK FIT weighs them all"
        if fit.of_counts:
            cure = f"only {best} was calibrated"
        lines.append(f"{best} was a toss-up, as {listed(others)} {verb} about as well; {cure}.")
    return lines
