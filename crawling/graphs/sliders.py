"""TUNE's sliders and its verdict, across the top of the window."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from matplotlib import widgets

from crawling.graphs.arrangement import POINTS_PER_INCH
from crawling.graphs.artists import COLOURS
from crawling.graphs.lettering import wrapped
from crawling.graphs.window import Controls

MOST_IN_A_COLUMN = 3
# In units of the size of the type
ROW, VERDICT, ROOM_FOR_LABEL, ROOM_FOR_VALUE = 2.0, 3.2, 6.0, 7.5


class SliderPanel:
    def __init__(
        self, figure: Any, controls: Controls, on_slide: Callable[[int, int], None]
    ) -> None:
        self._figure = figure
        self._verdict = figure.text(0.02, 1, "", va="top", parse_math=False, in_layout=False)
        self._sliders = []
        for number, each in enumerate(controls.sliders):
            axes = figure.add_axes((0, 0, 1, 1), navigate=False)
            slider = widgets.Slider(axes, each.label, 0, 1, valstep=1, initcolor="none")
            slider.drawon = False  # the viewer draws, when the session has answered
            slider.on_changed(partial(lambda knob, notch: on_slide(knob, round(notch)), number))
            self._sliders.append(slider)

    @property
    def axes(self) -> list[Any]:
        return [slider.ax for slider in self._sliders]

    def update(self, controls: Controls, type_size: float) -> float:
        """Show these values. Returns the share of the window's height that the panel takes."""
        width, height = self._figure.get_size_inches() * POINTS_PER_INCH / type_size
        columns = 1 if len(self._sliders) <= MOST_IN_A_COLUMN else 2
        rows = math.ceil(len(self._sliders) / columns)
        length = max(width / columns - ROOM_FOR_LABEL - ROOM_FOR_VALUE, 1)
        for number, (slider, each) in enumerate(zip(self._sliders, controls.sliders, strict=False)):
            left = number // rows / columns + ROOM_FOR_LABEL / width
            bottom = 1 - (number % rows + 1) * ROW / height
            slider.ax.set_position((left, bottom, length / width, 0.75 * ROW / height))
            if not slider.drag_active:  # or it would be pulled back to where the pointer was
                _place(slider, each.at, low=each.low, high=each.high)
            is_chosen = number == controls.chosen
            slider.valtext.set(text=each.value, fontsize=type_size)
            slider.label.set(fontsize=type_size, fontweight="bold" if is_chosen else "normal")
            slider.poly.set_facecolor(COLOURS[0] if is_chosen else "0.6")
        self._verdict.set(
            text=wrapped(controls.verdict, 0.96 * width, 2),
            y=1 - (rows * ROW + 0.4) / height,
            fontsize=type_size,
        )
        return min((rows * ROW + VERDICT) / height, 0.6)

    def remove(self) -> None:
        self._verdict.remove()
        for slider in self._sliders:
            self._figure.canvas.release_mouse(slider.ax)
            slider.disconnect_events()
            slider.ax.remove()


def _place(slider: Any, at: int, *, low: int, high: int) -> None:
    slider.valmin, slider.valmax = low, max(high, low + 1)
    slider.ax.set_xlim(slider.valmin, slider.valmax)
    slider.eventson = False
    slider.set_val(at)
    slider.eventson = True
