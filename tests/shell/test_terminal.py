"""Through a real pseudo-terminal."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from crawling import read_archive, run_script, trajectory
from crawling.shell.terminal.completion import SessionCompleter

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
LISTENING = "\x1b[?2004h"  # prompt_toolkit turns on bracketed paste as it starts to read


class Terminal:
    def __init__(self, *arguments, size=(30, 100), **environment):
        environment = {
            "TERM": "xterm",
            "PROMPT_TOOLKIT_NO_CPR": "1",
            "PYTHONUTF8": "1",
        } | environment
        self.dumb = environment["TERM"] == "dumb"
        self.child = pexpect.spawn(
            sys.executable,
            ["-m", "crawling", *arguments],
            env=os.environ | environment,
            dimensions=size,
            encoding="utf-8",
            timeout=60,
        )
        self.child.delaybeforesend = None
        self.opening = self.prompt()

    def prompt(self):
        """Everything printed up to the next prompt."""
        self.child.expect(r"(\n< |command: )$" if self.dumb else re.escape(LISTENING))
        return self.child.before

    def type(self, *lines):
        text = ""
        for line in lines:
            self.child.send(line + "\r")
            text += self.prompt()
        return text

    def interrupt(self, line, when):
        self.child.send(line + "\r")
        self.child.expect(when)
        self.child.sendintr()
        return self.prompt()

    def end(self, keys="\x04"):
        self.child.send(keys)
        text = self.child.read()
        self.child.close()
        assert self.child.exitstatus == 0
        return text


def test_a_terminal_gets_the_answer_and_more_gives_the_rest():
    terminal = Terminal("--display", "none")
    gut = "searching"
    brief = terminal.type("RUN 1")
    assert "A reaches 31.5449" in brief and gut not in brief
    rest = terminal.type("MORE")
    assert gut in rest and "A reaches" not in rest
    Path("script").write_text("RUN 1")
    assert gut in terminal.type("SOURCE script")
    assert "Nicholson–Bailey" in terminal.type("SET DETAIL = FULL", "PRESET NICHOLSON")
    assert gut in terminal.type("PRESET MANTID", "RUN 1")
    assert "P = 0.0015" in terminal.type("SET P = P/2")
    terminal.end()


@pytest.mark.slow
def test_the_guided_path_of_each_option():
    terminal = Terminal()
    assert "PHASE SPACE" in terminal.opening
    terminal.type("SET PACE = 0.001")
    for option, questions in {1: 3, 2: 4, 3: 4, 4: 4, 5: 9}.items():
        terminal.type("MENU", str(option))
        assert "must be" in terminal.type("-5")
        assert "CONTINUE" in terminal.type(*[""] * questions)
        text = terminal.type("CONTINUE")
        assert "┤" in text and "Another option" in text
        assert Path(re.search(r"Picture: (\S+)", text)[1]).stat().st_size > 10_000
        terminal.type("5" if option == 5 else "6")
    terminal.type("4")
    assert "plots/-PLOT" in terminal.end("YES\r")
    assert [graph.table()["CURVE"].size for graph in read_archive("plots/-PLOT")] == [101] * 5


@pytest.mark.parametrize(
    ("busy_with", "sign", "ending"),
    [
        ("", "", "close"),
        ("", "", "kill"),
        ("RUN 2 ADD", "Point 1", "close"),
        ("SWEEP SPR 0.003 0.005 999", "Ctrl-C stops", "kill"),
        ("EDIT -PAR", "editing", "kill"),
    ],
)
@pytest.mark.slow
def test_the_graph_outlives_the_terminal_and_a_kill(busy_with, sign, ending):
    editor = "sh -c 'echo editing; exec sleep 60'"
    terminal = Terminal("--display", "none", EDITOR=editor)
    terminal.type("S NPTS = 3", "S PACE = 0", "RUN 2", "TITLE mine", "S PACE = 30")
    child = terminal.child
    if busy_with:
        child.send(busy_with + "\r")
        child.expect(sign)
    if ending == "kill":
        child.kill(signal.SIGTERM)
        assert "INPUT -LAST" in child.read()
    else:
        child.ptyproc.fileobj.close()
    assert child.wait() in (128 + signal.SIGTERM, 128 + signal.SIGHUP, 128 + signal.SIGPIPE)
    assert [graph.title for graph in read_archive("-LAST")] == ["mine"]


@pytest.mark.skipif(not shutil.which("bash"), reason="needs a shell with job control")
def test_ctrl_z_suspends():
    environment = os.environ | {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1", "HISTFILE": ""}
    bash = pexpect.spawn("bash", ["--norc", "--noediting"], env=environment, timeout=60)
    bash.sendline(f"'{sys.executable}' -m crawling")
    for sign, keys in [
        (LISTENING, "D AD\x1a"),
        ("Stopped", "fg\n"),
        (LISTENING, "\r"),
        ("AD = 0.05013", ""),
    ]:
        bash.expect_exact(sign)
        bash.send(keys)
    assert bash.isalive()
    bash.close()


def test_interrupt_set_continue_store_replay_and_recompute():
    terminal = Terminal()
    terminal.type("SET PACE = 0.2")
    paused = int(
        re.search(
            r"Paused after generation (\d+)", terminal.interrupt("RUN 5", "Generation [1-9]")
        )[1]
    )
    before = trajectory(NGEN=paused)
    assert f"TANO = {before.prey[-1]}" in terminal.type("DISPLAY TANO")
    assert f"SPR = 0.004 after generation {paused}" in terminal.type(
        "S SPR = 0.004", "S PACE = 0", "C"
    )
    terminal.type("STORE mine")
    terminal.end()
    replay = Terminal("edplot")
    assert "mine" in replay.type("GRAPHS") and "┤" in replay.type("PLOT 1")
    replay.end()
    after = trajectory(TANO=before.prey[-1], P=before.predators[-1], SPR=0.004, NGEN=100 - paused)
    assert read_archive("plots/-PLOT")[0].table()["ANO"][-1] == after.prey[-1]
    run_script("plots/-PLTPAR", plots="again")
    assert Path("again/-PLOT").read_bytes() == Path("plots/-PLOT").read_bytes()


def test_ctrl_c_clears_a_line_stops_long_work_and_suspends_a_script():
    Path("script").write_text("SET NGEN = 100000\nRUN 5\nSET AD = 0.07\n")
    terminal = Terminal("--display", "none")
    terminal.child.send("SET AD = 9")
    terminal.child.sendintr()
    terminal.prompt()
    assert "nothing has changed" in terminal.interrupt("SWEEP SPR 0.003 0.005 999", "Ctrl-C stops")
    assert "waits at script:2" in terminal.interrupt("SOURCE script", r"Generation \d")
    assert "AD = 0.05013" in terminal.type("D AD")
    assert "AD = 0.07" in terminal.type("SET NGEN = 1", "CONTINUE", "D AD")
    terminal.end()


def test_a_storm_of_interrupts_loses_nothing():
    Path("script").write_text("SET NPTS = 3\nRUN 1\n" + "STORE\n" * 3000)
    terminal = Terminal("--display", "none")
    terminal.child.send("SOURCE script\r")
    terminal.child.expect("graph 5 in")
    for _ in range(30):
        terminal.child.sendintr()
        time.sleep(0.003)
    terminal.child.send("D AD\r")
    terminal.child.expect("AD = 0.05013")
    terminal.prompt()
    terminal.end()
    assert (
        Path("plots/-PLTPAR").read_text().count("\nSTORE\n")
        == len(read_archive("plots/-PLOT"))
        >= 5
    )


def test_an_editor_that_dies_in_raw_mode_does_no_harm():
    Path("editor").write_text(
        "import time, tty\ntty.setcbreak(0)\nprint('editing')\ntime.sleep(60)"
    )
    terminal = Terminal(EDITOR=f"{sys.executable} editor")
    assert "not applied" in terminal.interrupt("EDIT -PAR", "editing")
    terminal.end()


@pytest.mark.slow
def test_history_lasts_and_no_color_is_respected():
    first = Terminal()
    assert re.search(r"\x1b\[[0-9;]*3[1-6]", first.type("DISPLAY HK"))
    first.end()
    second = Terminal(NO_COLOR="1")
    second.child.send("\x1b[A")
    second.child.expect("HK")
    text = second.type("", "RUN 1", "nonsense")
    assert "HK = 1.001" in text and not re.search(r"\x1b\[([0-9]+;)*[349][0-8](;[0-9]+)*m", text)
    second.end()


@pytest.mark.slow
def test_a_dumb_narrow_terminal_with_no_home():
    nowhere = f"{os.devnull}/home"
    terminal = Terminal(size=(10, 30), TERM="dumb", HOME=nowhere, XDG_CONFIG_HOME=nowhere)
    text = terminal.type("RUN 1")
    assert "31.5449" in text and "\x1b" not in terminal.opening + text
    assert "-LAST" in terminal.end() and len(read_archive("-LAST")) == 1


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("equi", {"EQUILIBRIUM"}),
        ("set hop", {"HOPT"}),
        ("set model = ty", {"TYPE1", "TYPE2", "TYPE3"}),
        ("set method=", {"EXACT", "1973"}),
        ("run 1 refi", {"REFINE"}),
        ("fit my", {'"my trials.csv"'}),
        ("fit a.csv repl", {"REPLACED="}),
        ("fit a.csv unit=w", {"week"}),
        ("reset hung", {"HUNGER"}),
        ("input -PL", {"-PLOT", "-PLTPAR"}),
    ],
)
def test_completion(shell, typed, offered):
    Path("my trials.csv").touch()
    shell("RUN 1", "STORE")
    found = list(SessionCompleter(shell.session).get_completions(Document(typed), CompleteEvent()))
    assert {each.text for each in found} == offered
    assert typed != "set hop" or found[0].display_meta_text.startswith("g, hunger needed")


@pytest.mark.skipif(not shutil.which("Xvfb"), reason="needs a virtual screen")
@pytest.mark.slow
def test_graphs_go_to_a_window_and_closing_it_harms_nothing():
    pytest.importorskip("tkinter")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as screen:
        try:
            terminal = Terminal(DISPLAY=f":{int(screen.stdout.readline())}")
            text = terminal.type("SET PACE = 0.001", "RUN 5")
            assert "steady at" in text and "┤" not in text and "warning" not in text
        finally:
            screen.terminate()  # which takes the window with it
    assert "31.5449" in terminal.type("RUN 1") and "graph 1" in terminal.type("STORE")
    terminal.end()
