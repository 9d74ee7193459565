"""A window for the current graph, kept in a process of its own.

It therefore stays responsive whatever the prompt or a simulation is doing, under any TERM, and
closing it cannot harm the session.
"""

import _thread
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from crawling.graphs.graph import Graph

# What the window says to the session, besides "click x y", "key name" and "slide knob notch"
READY = b"ready\n"
INTERRUPT = b"interrupt\n"

TOOLKITS = ("tk", "qt", "gtk", "wx", "macosx")  # how the names of their backends begin
LAST_GRAPH_WAIT = 30  # seconds for which a window that stays open may take to read its graph


@dataclass(frozen=True, kw_only=True)
class Slider:
    """It moves in whole notches, and only the session knows the value at each."""

    label: str
    value: str
    at: int
    low: int
    high: int


@dataclass(frozen=True)
class Controls:
    """What the window shows above the graph during TUNE. With no sliders, tuning has ended."""

    sliders: list[Slider] = field(default_factory=list)
    chosen: int = 0
    verdict: str = ""


def has_screen() -> bool:
    if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        return True
    return sys.platform in ("win32", "darwin") and "SSH_CONNECTION" not in os.environ


def _environment() -> dict[str, str]:
    """For the window's process. A notebook's backend would open no window."""
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    if not environment.get("MPLBACKEND", "").lower().startswith(TOOLKITS):
        environment.pop("MPLBACKEND", None)
    return environment


class Window:
    """The session's end of the pipe. Showing a graph never waits for the drawing."""

    def __init__(self, on_event: Callable[[list[str]], None] = lambda words: None) -> None:
        """`on_event` gets the words of each click, key or slide, in another thread."""
        self._on_event = on_event
        self.answered = threading.Event()
        self.works = False
        self._waiting: dict[type, bytes] = {}  # only the latest of each kind is worth sending
        self._closing = False
        self._news = threading.Condition()
        # In a group of its own, it is out of the reach of Ctrl-C. Each system ignores one of these.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "crawling.graphs.viewer"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=_environment(),
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._sender = threading.Thread(target=self._send, daemon=True)
        self._sender.start()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def is_open(self) -> bool:
        return self._process.poll() is None

    def show(self, shown: Graph | Controls) -> None:
        with self._news:
            self._waiting[type(shown)] = pickle.dumps(shown)
            self._news.notify()

    def leave(self, keep_open: bool) -> None:
        if not keep_open:
            self._process.kill()
            self._process.wait()
        with self._news:
            self._closing = True
            self._news.notify()
        self._sender.join(LAST_GRAPH_WAIT)

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as answers:
            self.works = answers.readline() == READY
            self.answered.set()
            for answer in answers:
                if answer == INTERRUPT and not self._closing:
                    _thread.interrupt_main()  # just as Ctrl-C at the terminal does
                elif not self._closing:
                    self._on_event(answer.decode().split())

    def _send(self) -> None:
        assert self._process.stdin
        self.answered.wait()
        with suppress(OSError), self._process.stdin as pipe:  # the user may close the window
            while self.works:
                with self._news:
                    self._news.wait_for(lambda: self._waiting or self._closing)
                    pickled, self._waiting = self._waiting, {}
                if not pickled:
                    break
                pipe.writelines(pickled.values())
                pipe.flush()
