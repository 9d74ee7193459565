"""The size, resolution and style of a picture."""

from dataclasses import dataclass

CM_PER_INCH = 2.54
PAPER, INK = "white", "black"  # whatever style the user has given matplotlib


@dataclass(frozen=True, kw_only=True)
class Style:
    """Sizes of type are in points, and other sizes in inches."""

    type_size: float
    smallest_type: float  # to which it shrinks if the picture is crowded
    width: float  # for one column of plots
    width_side_by_side: float
    height: float  # for one panel
    extra_height: float  # for each further panel
    dpi: float
    widens: bool = False  # for many columns of plots; a page or a slide cannot
    heading: bool = True  # without it, only a title of the user's is shown


SCREEN = Style(
    type_size=10,
    smallest_type=5,
    width=7,
    width_side_by_side=10,
    height=5,
    extra_height=1.2,
    dpi=150,
    widens=True,
)
STYLES = {
    # One column of a journal, or two. A paper gives its figures captions in place of headings.
    "PAPER": Style(
        type_size=8,
        smallest_type=5,
        width=8.5 / CM_PER_INCH,
        width_side_by_side=17.5 / CM_PER_INCH,
        height=7.5 / CM_PER_INCH,
        extra_height=2 / CM_PER_INCH,
        dpi=300,
        heading=False,
    ),
    # A whole 16:9 slide, of 1920 by 1080 pixels.
    "SLIDE": Style(
        type_size=20,
        smallest_type=5,
        width=40 / 3,
        width_side_by_side=40 / 3,
        height=7.5,
        extra_height=0,
        dpi=144,
    ),
}


@dataclass(frozen=True, kw_only=True)
class Page:
    """None leaves the choice to the style."""

    style: Style = SCREEN
    size: tuple[float, float] | None = None  # width and height in inches
    dpi: float | None = None
