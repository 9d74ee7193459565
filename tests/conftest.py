import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from crawling import CrawlingError
from crawling.options import next_generation
from crawling.shell.dispatcher import feed
from crawling.shell.session import Session
from crawling.shell.settings import Settings
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console

ROOT = Path(__file__).parents[1]

# FUZZ=5000 tries that many fresh examples of each property. Without it they are few, and fixed.
settings.register_profile(
    "crawling",
    max_examples=int(os.environ.get("FUZZ", 60)),
    derandomize="FUZZ" not in os.environ,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("crawling")


class Shell:
    """A session in this process, seen only through what it prints and writes."""

    def __init__(self, plots="plots"):
        self.console = Console(io.StringIO(), io.StringIO())
        self.session = Session(Settings(Path(plots)), self.console, Attention())

    def __call__(self, *lines):
        self.console.out, self.console.err = io.StringIO(), io.StringIO()
        for line in lines:
            feed(self.session, line)
        return self.console.out.getvalue()

    @property
    def warnings(self):
        return self.console.err.getvalue()

    def set(self, **inputs):
        self(*(f"SET {name} = {value}" for name, value in inputs.items()))
        return self

    def values(self, name):
        lines = [line for line in self(f"DISPLAY {name}").splitlines() if line[0] != "#"]
        return [float(line.split(" = ")[1].split()[0]) for line in lines]

    def value(self, name):
        (value,) = self.values(name)
        return value

    def table(self, name=""):
        self(f"EXPORT table.csv {name}")
        with Path("table.csv").open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        return dict(zip(header, map(_column, zip(*rows, strict=True)), strict=True))

    def refuses(self, line):
        """The message, which must be one line, after checking that nothing has changed."""
        before, graph = self("DISPLAY ALL"), self.session.graph
        with pytest.raises(CrawlingError) as refusal:
            self(line)
        assert "\n" not in str(refusal.value)
        if not self.session.dialogs.question:
            assert self("DISPLAY ALL") == before
        assert self.session.graph is graph
        return str(refusal.value)


def _column(cells):
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells)


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """No test touches the checkout, the user's history or a screen."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "VISUAL", "EDITOR", "NO_COLOR", "COLUMNS", "LINES"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def shell():
    return Shell()


def program(*arguments, typed=b"", **more):
    """The real command line, in a process of its own."""
    typed = typed.encode() if isinstance(typed, str) else typed
    command = [sys.executable, "-m", "crawling", *arguments]
    done = subprocess.run(command, input=typed, capture_output=True, timeout=120, **more)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def every_generation(setup):
    """The points of RUN 5, with no pause."""
    point = next_generation(setup, None)
    while point:
        yield point
        point = next_generation(setup, point)
