"""Output where it is not a UTF-8 terminal on Linux. Windows is simulated."""

import ctypes
import errno
import io
import signal
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import click
import pytest
from conftest import ROOT

from crawling import cli
from crawling.shell.terminal import windows
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console
from crawling.shell.terminal.progress_bar import ProgressBar, time_left
from crawling.shell.terminal.spelling import spelled


class Screen(io.StringIO):
    def isatty(self):
        return True

    def fileno(self):
        return 1


@pytest.fixture(autouse=True)
def ordinary_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")


@pytest.mark.parametrize(
    ("encoding", "printed"),
    [
        ("ascii", "dAICc, chi2/df, /m2, Medoc 1-2"),
        ("cp1252", "dAICc, chi²/df, /m², Médoc 1–2"),
        ("utf-8", "ΔAICc, χ²/df, /m², Médoc 1–2"),
    ],
)
def test_what_the_output_cannot_hold_is_spelled(encoding, printed):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="")
    Console(stream).say("ΔAICc, χ²/df, /m², Médoc 1–2")
    assert stream.buffer.getvalue().decode(encoding) == printed + "\n"


def test_every_character_in_the_program_has_a_spelling():
    modules = [path for path in (ROOT / "crawling").rglob("*.py") if "graphs" not in path.parts]
    modules = [path for path in modules if path.parent.name != "trials"]  # which only reads them
    characters = set("".join(path.read_text(encoding="utf-8") for path in modules)) - {"\\"}
    assert not [each for each in characters if "\\" in spelled(each, "ascii")]


@pytest.fixture
def kernel(monkeypatch):
    """A console of Windows, whose mode lacks escape codes."""
    kernel = SimpleNamespace(modes=[], is_modern=True)

    def get_mode(handle, mode):
        mode._obj.value = 3
        return 1

    def set_mode(handle, mode):
        kernel.modes.append(mode)
        return kernel.is_modern

    kernel.GetConsoleMode, kernel.SetConsoleMode = get_mode, set_mode
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
    monkeypatch.setattr(sys, "platform", "win32")
    return kernel


@pytest.mark.parametrize("is_modern", [True, False])
def test_escape_codes_go_only_to_a_console_that_has_turned_them_on(kernel, is_modern):
    kernel.is_modern = is_modern
    screen = Screen()
    console = Console(screen, screen)
    console.transient(["a", "b"])
    console.warn("c")
    assert set(kernel.modes) == {7} and ("\x1b" in screen.getvalue()) == is_modern


def test_closing_a_console_tells_the_program_to_end(kernel, monkeypatch):
    handlers = []
    kernel.SetConsoleCtrlHandler = lambda handler, adding: handlers.append(handler)
    monkeypatch.setattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE, raising=False)
    monkeypatch.setattr(signal, "signal", lambda number, handler: None)
    monkeypatch.setattr(windows, "CLOSING_GRACE", 0)
    attention = Attention()
    attention.listen_for_the_end()
    assert not handlers[0](0) and not attention.ending  # Ctrl-C
    assert handlers[0](2) and attention.ending


def test_windows_leaves_commands_alone_and_expands_the_names_of_scripts(monkeypatch, capsys):
    Path("a.txt").write_text("STORE")
    line = "TITLE $HOME 5%% ~ *"
    monkeypatch.setattr(sys, "argv", ["crawling", "-c", "RUN 1", "-c", line, "run", "*.txt"])
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(click.core.os) | {"name": "nt"}))
    monkeypatch.setattr(cli, "sys", SimpleNamespace(**vars(sys) | {"platform": "win32"}))
    monkeypatch.setattr(signal, "signal", lambda number, handler: None)
    with pytest.raises(SystemExit, match="0"):
        cli.main()
    assert capsys.readouterr().out.endswith(": $HOME 5%% ~ *\n")


@pytest.mark.parametrize("number", [errno.EINVAL, errno.EIO, errno.EPIPE])
def test_each_system_has_its_own_word_for_a_closed_output(number):
    class Closed(io.StringIO):
        def flush(self):
            if not self.closed and self.getvalue():
                self.truncate(0)
                raise OSError(number, "closed")

    with pytest.raises(BrokenPipeError):
        Console(Closed()).say("text")


@pytest.mark.parametrize("columns", [80, 48])
def test_long_work_shows_the_time_left(monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(time, "monotonic", lambda: clock.now)
    screen = Screen()
    bar = ProgressBar(Console(screen), "MAP")

    def shown(now, share):
        clock.now, start = now, screen.tell()
        bar.advance(share)
        return screen.getvalue()[start:]

    assert not shown(0.1, 0.01)
    assert "left" not in shown(0.5, 0.5)  # a quick first stage, and then 1% a second
    assert "60% " in (line := shown(10.5, 0.601)) and "about 40 s left; Ctrl-C stops" in line
    assert "about 30 s left" in shown(20.5, 0.601)
    assert "left" not in shown(60, 0.601)


def test_the_time_left_is_rounded_up():
    phrases = [time_left(seconds) for seconds in (0, 41, 200, 9000)]
    assert phrases == [f"about {each} left" for each in ("1 s", "45 s", "4 min", "3 h")]


@pytest.mark.parametrize(("pace", "lines"), [(1e-4, 1), (0.05, 0)])
def test_with_no_terminal_only_a_long_wait_is_told_of_and_once(monkeypatch, pace, lines):
    console, clock = Console(io.StringIO(), io.StringIO()), [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    bar = ProgressBar(console, "MAP")
    for second in range(1, 20):
        clock[0] = second
        bar.advance(pace * second)
    assert console.err.getvalue().count("about 3 h left") == lines and not console.out.getvalue()
    assert len(console.err.getvalue().splitlines()) == lines


def test_a_long_complaint_breaks_between_words_at_a_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    console, words = Console(io.StringIO(), io.StringIO()), ["extraordinary"] * 5
    console.err.isatty = lambda: True
    console.error(" ".join(words))
    assert console.err.getvalue().split() == words
    assert max(map(len, console.err.getvalue().splitlines())) < 30
