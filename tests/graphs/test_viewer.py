"""The window's zoom and keys."""

import copy
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from matplotlib.backend_bases import KeyEvent
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from crawling.graphs import viewer
from crawling.graphs.window import Window


@pytest.fixture
def window(shell):
    shell("SET MODEL = TYPE2", "SET NPTS = 5")
    return viewer.Viewer(FigureCanvasAgg(Figure(dpi=30)).figure)


def show(window, shell, *lines):
    shell(*lines)
    window.arrived.append(copy.deepcopy(shell.session.graph))
    window.refresh()
    return window.figure.axes[0]


def press(window, key):
    canvas = window.figure.canvas
    canvas.callbacks.process("key_press_event", KeyEvent("key_press_event", canvas, key))
    window.refresh()
    return window.figure.axes[0]


def test_a_zoom_lasts_until_there_is_a_new_graph_or_axis_sets_that_axis(window, shell):
    show(window, shell, "RUN 1").set(xlim=(10, 20), ylim=(5, 25))
    axes = show(window, shell, "RUN 1 ADD", "LABEL X prey")
    assert (axes.get_xlim(), axes.get_ylim()) == ((10, 20), (5, 25))
    assert window.axis_commands() == ["AXIS X 10 20", "AXIS Y 5 25"]
    axes = show(window, shell, "AXIS X 0 30")
    assert (axes.get_xlim(), axes.get_ylim()) == ((0, 30), (5, 25))
    assert show(window, shell, "RUN 2").get_ylim()[0] == 0


def test_the_log_keys_draw_what_axis_log_would(window, shell):
    show(window, shell, "RUN 1")
    by_key = press(window, "k")
    assert by_key.get_xscale() == "log" and window.axis_commands() == ["AXIS X LOG"]
    limits = by_key.get_xlim()
    assert not any("$" in label.get_text() for label in by_key.get_xticklabels(which="both"))
    assert press(window, "k").get_xlim() == (0, 50) and not window.axis_commands()
    assert show(window, shell, "AXIS X LOG").get_xlim() == limits


@pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs a screen")
@pytest.mark.slow
def test_ctrl_c_in_the_window_is_an_interrupt(monkeypatch):
    pytest.importorskip("tkinter")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"]
    interrupts = []
    usual_handler = signal.signal(signal.SIGINT, lambda *arguments: interrupts.append(1))
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as screen:
        try:
            monkeypatch.setenv("DISPLAY", f":{int(screen.stdout.readline())}")
            window = Window()
            keys = "search --sync --onlyvisible --name crawling windowfocus mousemove 99 99 click 1"
            subprocess.run(["xdotool", *keys.split(), "sleep", "0.5", "key", "ctrl+c"], timeout=60)
            deadline = time.monotonic() + 30
            while not interrupts and time.monotonic() < deadline:
                time.sleep(0.02)
            window.leave(keep_open=False)
        finally:
            screen.terminate()
            signal.signal(signal.SIGINT, usual_handler)
    assert interrupts == [1]


def test_the_type_grows_with_the_window(window, shell):
    window.figure.set_size_inches(viewer.SIZE)
    usual = show(window, shell, "RUN 1").xaxis.label.get_fontsize()
    window.figure.set_size_inches(16, 12)
    assert show(window, shell).xaxis.label.get_fontsize() == 2 * usual


def test_the_title_over_facets_goes_with_its_graph(window, shell):
    window.figure.set_size_inches(12, 9)
    rows = [f"{plot},{2 * n},{n // 2 + 1},1" for plot in "abcd" for n in (2, 4, 8, 16, 32)]
    Path("t.csv").write_text("\n".join(["plot,density,eaten,days", *rows]))
    show(window, shell, "FIT t.csv BY=plot MODEL=TYPE1 BOOT=0")
    assert "t.csv" in window.figure.get_suptitle()
    show(window, shell, "RUN 1")
    assert not window.figure.get_suptitle()
