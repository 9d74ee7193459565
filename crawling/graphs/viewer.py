"""The window's own process. It draws each graph that arrives on standard input."""

import os
import pickle
import signal
import sys
import threading
from collections import deque

from crawling.graphs.graph import Graph
from crawling.graphs.window import READY


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from matplotlib import pyplot

    from crawling.graphs.figure import draw, styled

    latest: deque[Graph] = deque(maxlen=1)

    def receive() -> None:
        while sys.stdin.buffer.peek(1):
            latest.append(pickle.load(sys.stdin.buffer))

    def redraw() -> None:
        if latest:
            figure.clear()
            draw(figure, latest.pop())
            figure.canvas.draw_idle()

    with styled():
        pyplot.rcParams["figure.raise_window"] = False  # the keyboard stays with the terminal
        figure = pyplot.figure("crawling", figsize=(7.5, 6), layout="constrained")
        if not figure.canvas.required_interactive_framework:  # no toolkit, or no screen after all
            return
        sys.stdout.buffer.write(READY)
        sys.stdout.flush()
        threading.Thread(target=receive, daemon=True).start()
        timer = figure.canvas.new_timer(interval=30)
        timer.add_callback(redraw)
        timer.start()
        pyplot.show()
    os._exit(0)  # an ordinary exit would wait for the thread that holds standard input


if __name__ == "__main__":
    main()
