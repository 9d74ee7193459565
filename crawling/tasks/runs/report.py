"""What is said of a curve of options 1 to 4."""

from crawling.analysis.curve_shape import CurveShape, Tail
from crawling.basics.text import rounded
from crawling.common.listing import name_in
from crawling.common.variables import variable_named
from crawling.responses.interference import Interference, hunting_share
from crawling.tasks.layout import Answer, Paragraph

OUTSIDE_THE_BOX = "Part of the trajectory is outside ANOBOX and PBOX, and is not drawn."


def curve_report(shape: CurveShape, *, x_name: str, y_name: str) -> list[Paragraph]:
    return [Answer(_height_and_ending(shape, x_name, y_name))]


def _height_and_ending(shape: CurveShape, x_name: str, y_name: str) -> str:
    if shape.ending == Tail.EMPTY:
        return f"{y_name} has no finite value anywhere on this curve."
    (peak_x, peak_y), (end_x, end_y) = shape.peak, shape.end
    height = f"{rounded(peak_y)} {variable_named(name_in(y_name)).unit}".strip()
    if shape.ending == Tail.CONSTANT:
        return f"{y_name} is {height} throughout."
    endings = {
        Tail.FALLING: f", and falls to {rounded(end_y)} at {rounded(end_x)}",
        Tail.RISING: ", and is still rising",
        Tail.LEVEL: ", and has levelled off",
        Tail.UNKNOWN: "",
    }
    return f"{y_name} reaches {height} at {x_name} = {rounded(peak_x)}{endings[shape.ending]}."


def refinement_report(*, low: float, high: float, points: int) -> list[Paragraph]:
    return [
        f"The last curve is refined from {rounded(low)} to {rounded(high)}, and now has "
        f"{points} points."
    ]


def interference_report(
    interference: Interference, *, prey: float, predators: float, met: float
) -> list[Paragraph]:
    """How the rivals change the end of a functional response, where `prey` acts as `met`."""
    at = f"With interference at P = {rounded(predators)}"
    share = float(hunting_share(interference, predators))
    if share < 1:
        return [f"{at}, a predator is free to hunt for {share:.1%} of the time."]
    if met != prey:
        return [f"{at}, a prey density of {rounded(prey)} acts as one of {rounded(met)}."]
    return []
