"""How soon a key in TUNE reaches the next frame, in a terminal of 80 by 24."""

import os
import sys
import time

import pexpect

RIGHT = "\x1b[C"
GRAPHS = {
    "RUN 1 on the mantid": ("VR", "RUN 1"),
    "RUN 5 on the mantid": ("VR", "RUN 5"),
    "RUN 5 on ROSENZWEIG": ("KCAP", "PRESET ROSENZWEIG", "RUN 5"),
}
# The program itself, with a mark in its output after each new frame has been sent to the terminal
MARKED = """
import os
from prompt_toolkit.renderer import Renderer
from crawling.cli import main
from crawling.shell.terminal.screen import Screen

frames, as_text, render = [], Screen.as_text, Renderer.render
Screen.as_text = lambda *arguments: frames.append(1) or as_text(*arguments)

def marked(*arguments, **keywords):
    frames.clear()
    render(*arguments, **keywords)
    if frames:
        os.write(1, b"<frame>")

Renderer.render = marked
main()
"""


def key_to_frame(name, *lines, keys=7):
    """The median, when each key comes at the frame before, and so while its verdict is sought."""
    environment = os.environ | {
        "TERM": "xterm",
        "PROMPT_TOOLKIT_NO_CPR": "1",
        "XDG_CONFIG_HOME": ".",
    }
    arguments = ["-c", MARKED, "--display", "terminal"]
    child = pexpect.spawn(
        sys.executable, arguments, env=environment, dimensions=(24, 80), timeout=120
    )
    child.delaybeforesend = None
    child.expect("command:")
    for line in ("SET PACE = 0", *lines, f"TUNE {name}"):
        child.send(line + "\r")
    child.expect("Esc goes back")
    while child.expect(["<frame>", pexpect.TIMEOUT], timeout=2) == 0:
        pass
    delays = []
    for _ in range(keys):
        start = time.perf_counter()
        child.send(RIGHT)
        child.expect("<frame>")
        delays.append(time.perf_counter() - start)
    child.close(force=True)
    return sorted(delays)[keys // 2]


def measurements(plain, loop):
    for what, (name, *lines) in GRAPHS.items():
        best = min(key_to_frame(name, *lines) for _ in range(3))  # as the baseline is
        yield f"TUNE, from a key to its frame: {what}", best, *plain, 0.03
