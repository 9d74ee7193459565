"""TUNE, PAUSE, clicks and the text picture, in a real terminal of 80 by 24."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import ROOT

from crawling import CrawlingError, read_archive

pytestmark = pytest.mark.skipif(not shutil.which("tmux"), reason="needs tmux")
WAIT = 90  # seconds


@pytest.fixture
def start(tmp_path_factory):
    """Starts the program, and returns a function that types, and waits for text on the screen."""
    tmux = ["tmux", "-u", "-f", os.devnull, "-S", tmp_path_factory.mktemp("t") / "s"]

    def see(text, *keys):
        if keys:
            subprocess.run([*tmux, "send-keys", *keys], check=True)
        deadline = time.monotonic() + WAIT
        while time.monotonic() < deadline:
            screen = subprocess.check_output([*tmux, "capture-pane", "-p"], encoding="utf-8")
            if re.search(text, screen, re.DOTALL):
                return screen
            time.sleep(0.05)
        pytest.fail(f"{text!r} never came:\n{screen}")

    def start(arguments=""):
        program = f"PYTHONUTF8=1 '{sys.executable}' -m crawling {arguments}; echo status $?; cat"
        subprocess.run([*tmux, "new", "-d", "-x", "80", "-y", "24", program], check=True)
        return see

    yield start
    subprocess.run([*tmux, "kill-server"])


@pytest.mark.slow
def test_keys_tune_a_picture_that_stays_on_the_screen(start):
    see = start()
    see("command:")
    screen = see("Picture.*\n<", "S MODEL = TYPE2", "Enter", "S SA = 2", "Enter", "RUN 1", "Enter")
    assert screen.startswith("Functional response")
    see(r"\[SA = 2\].*A reaches", "TUNE", "Enter")
    screen = see(r"\[SA = 2.95\].*A reaches", "S-Right", "Right", "Left")
    assert screen.startswith("Functional response") and "before" in screen
    see("Nothing has changed.*\n<", "Escape")
    see(r"\[SA = 2\]", "TUNE", "Enter")
    see("Now SA = 2.1.*\n<", "Right", "Enter")
    see("Stored as", "STORE", "Enter")
    assert "SET SA = 2.1\n" in read_archive("-PLOT")[0].script


@pytest.mark.slow
def test_a_picture_that_a_long_report_scrolled_away_can_be_brought_back(start):
    shutil.copy(ROOT / "plots" / "pest-trials.csv", "t.csv")
    see = start()
    see("command:")
    see("PLOT brings the graph back.*\n<", "S DETAIL = FULL", "Enter", "FIT t.csv BOOT=0", "Enter")
    see("< PLOT\nTYPE2 fitted to t.csv\nPrey eaten", "PLOT", "Enter")


def test_a_script_hands_over_the_prompt_and_outlasts_what_is_tried_there(start):
    Path("lecture").write_text("S NGEN = 3\nBREAK 1\nRUN 5\nPAUSE Guess!\nC\nPAUSE\nD SA\nSLIP\n")
    see = start("--display none run lecture")
    see("Guess!.*\n<")
    see("generation 3.*CONTINUE goes on.*\n<", "CONTINUE", "Enter")
    see("SA = 9", "S SA = 9", "Enter", "RUN 5", "Enter")
    screen = see("status", "CONTINUE", "Enter")
    assert "SA = 9  #" in screen and "lecture:8" in screen and "status 1" in screen


def test_away_from_a_terminal_pause_prints_and_goes_on(shell):
    Path("lecture").write_text("PAUSE Guess!\nSET SA = 9\n")
    assert shell("SOURCE lecture") == "Guess!\n" and shell.value("SA") == 9


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs a screen")
def test_a_click_starts_a_trajectory_and_a_slider_tunes_it(start, monkeypatch):
    pytest.importorskip("tkinter")

    def pointer(actions):
        find = "search --sync --onlyvisible --name crawling windowfocus sleep 3"
        subprocess.run(["xdotool", *f"{find} {actions}".split()], check=True, timeout=WAIT)

    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as screen:
        try:
            monkeypatch.setenv("DISPLAY", f":{int(screen.stdout.readline())}")
            see = start()
            see("command:")
            see("persist.*\n<", "PRESET MAY", "Enter", "S PACE = 0", "Enter", "RUN 5", "Enter")
            pointer("mousemove 200 200 mousedown 1 mousemove 300 300 mouseup 1")  # no click
            pointer("mousemove 420 270 click 1")
            (clicked,) = re.findall(r"ADD TANO=(\S+) P=(\S+)", see("RUN 5 ADD.*persist.*\n<"))
            assert 7 < float(clicked[0]) < 8 and 3.5 < float(clicked[1]) < 4.5  # the box's middle
            see(r"\[AK = 0.5\]", "TUNE AK", "Enter")
            pointer("mousemove 600 18 click 1 sleep 1 key Return")
            assert float(re.search(r"Now AK = (\S+)\.\n", see("Now AK"))[1]) > 1
        finally:
            screen.terminate()


def test_a_script_that_asks_to_be_brief_is_so_at_a_terminal(start):
    Path("lecture").write_text("S DETAIL = BRIEF\nPRESET MANTID\nRUN 1\nPAUSE Guess!\n")
    see = start("--display none run lecture")
    assert "searching" not in see("still rising.*Guess!.*\n<")
    see("searching", "MORE", "Enter")


def test_a_textbooks_symbol_leads_to_our_name(shell):
    with pytest.raises(CrawlingError, match="is our RMAX or RGROW"):
        shell("SET r = 2")
