"""What each model of feeding has to say about its predator at one prey density."""

from collections.abc import Callable
from typing import Any

from crawling.responses import classic, green, henson, holling, marten, sss
from crawling.responses.green.patches import Patches
from crawling.responses.holling.budget import TimeBudget, steady_state
from crawling.responses.holling.predator import Predator
from crawling.responses.model import Model
from crawling.tasks.layout import Answer, Paragraph

SMALLEST_SHARE = 0.005  # of the predator's time; less would be written as 0%


def response_report(
    model: Model[Any], parameters: Any, density: float, *, hindered: bool
) -> list[Paragraph]:
    """One paragraph, or none if the model has nothing to add to its curve.

    The model knows nothing of rivals, who take up part of the time of a `hindered` predator.
    """
    sentences = SENTENCES[model.name](parameters, density) if model.name in SENTENCES else []
    if hindered and sentences:
        sentences.insert(0, "Without that interference:")
    if not sentences:
        return []
    never_feeds = model is holling.MODEL and steady_state(parameters, density).never_hungry_enough
    return [Answer(" ".join(sentences)) if never_feeds else " ".join(sentences)]


def shares_of_time(time: TimeBudget) -> str:
    """Such as "62% in digestive pauses, 35% searching, 3% eating"."""
    shares = {
        "in digestive pauses": time.pause,
        "searching": time.search,
        "pursuing": time.pursuit,
        "eating": time.eating,
    }
    return ", ".join(
        f"{share:.0%} {stage}" for stage, share in shares.items() if share >= SMALLEST_SHARE
    )


def _holling(predator: Predator, density: float) -> list[str]:
    state = steady_state(predator, density)
    if state.never_hungry_enough:
        return [
            f"No attacks: they need a hunger of {state.hunger_needed:.4g} g, "
            f"and the gut holds only HK = {predator.HK:.4g} g."
        ]
    if state.time is None:
        return []
    sentences = [f"At density {density:.6g} the predator's time is {shares_of_time(state.time)}."]
    if state.reach is not None:
        sentences.append(
            f"A meal leaves its gut {state.fullness:.0%} full, so it reacts to prey at "
            f"{state.reach:.0%} of its greatest distance."
        )
    return sentences


def _ceiling(ceiling: float | None) -> list[str]:
    return [] if ceiling is None else [f"The attack rate cannot exceed {ceiling:.6g} a day."]


def _disc(parameters: classic.Disc, density: float) -> list[str]:
    return _ceiling(classic.disc_ceiling(parameters))


def _ivlev(parameters: classic.Satiation, density: float) -> list[str]:
    return _ceiling(classic.ivlev_ceiling(parameters))


def _capped(parameters: classic.Capped, density: float) -> list[str]:
    if not (parameters.SA and parameters.AMAX):
        return []
    corner = parameters.AMAX / parameters.SA
    return [f"The attack rate is capped at {parameters.AMAX:.6g} a day from density {corner:.6g}."]


def _sss(parameters: sss.Satiable, density: float) -> list[str]:
    steady = sss.satiation(parameters, density)
    if steady.limit is sss.Limit.NEITHER:
        return ["Neither handling nor digestion limits the predator, so its rate has no ceiling."]
    return [
        f"The predator is {steady.limit.value}-limited, with a ceiling of "
        f"{steady.ceiling:.6g} a day.",
        f"At density {density:.6g} its hunger level is {steady.hunger:.3g}.",
    ]


def _henson(parameters: henson.Tasks, density: float) -> list[str]:
    found = henson.bottleneck(parameters, density)
    text = f"At density {density:.6g} the bottleneck is {found.task.name}"
    if len(found.sequence) > 1:
        sequence = " + ".join(task.name for task in found.sequence)
        text += f", the slowest in the sequence {sequence}"
    return [f"{text}."]


def _marten(diet: marten.Diet, density: float) -> list[str]:
    best = marten.best_diet(diet, density)
    sentences = [
        f"At density {density:.6g} the predator feeds for {best.effort:.1%} of its time, and "
        f"eats {best.prey:.4g} prey and {best.other_food:.4g} other food a day."
    ]
    if best.may_tie:
        sentences.append(
            "The prey and another food both have weight 0, so other diets may be as good."
        )
    return sentences


def _green(patches: Patches, density: float) -> list[str]:
    best = green.advantage(patches, density)
    if not best.leaves_early:
        return [f"At density {density:.6g} the best rule is to search every patch to the end."]
    return [
        f"At density {density:.6g} the best rule beats the naive one by {best.gain:.1%}, and "
        f"searches {best.stay:.1%} of a patch on average."
    ]


SENTENCES: dict[str, Callable[[Any, float], list[str]]] = {
    holling.MODEL.name: _holling,
    classic.TYPE2.name: _disc,
    classic.TYPE3.name: _disc,
    classic.IVLEV.name: _ivlev,
    classic.CAPPED.name: _capped,
    sss.MODEL.name: _sss,
    henson.MODEL.name: _henson,
    marten.MODEL.name: _marten,
    green.MODEL.name: _green,
}
