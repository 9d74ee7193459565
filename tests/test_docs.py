"""Every example in the README, docs/ and plots/ runs, and prints what the page says it prints."""

import io
import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from conftest import ROOT

from crawling.shell.commands import COMMANDS
from crawling.shell.dispatcher import feed
from crawling.shell.terminal.console import Console

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SLOW = ("exercises.md", "speed.md")  # pages
SCRIPTS = sorted((ROOT / "plots").glob("*.txt"))
INSTALLING = r"python3 -m venv \.venv && \.venv/bin/pip install -q -e \S+ && "


@pytest.fixture(autouse=True)
def sample_trials():
    Path("plots").mkdir()
    for sample in (ROOT / "plots").glob("*.csv"):
        shutil.copy(sample, "plots")


class AtTerminal(Console):
    """Someone is typing, and sees every line but those that the next output would replace."""

    at_terminal, can_redraw = True, False

    def transient(self, lines):
        pass


def check_transcript(shell, text):
    """Lines after < are typed, and a terminal must show just the rest. Dots stand for a cut."""
    session, screen = shell.session, io.StringIO()
    session.console = AtTerminal(screen, screen, interactive=True)
    session.block.inputs["PACE"] = 0
    if paused := re.search(r"\^C\s+Paused after \w+ (\d+)", text):
        feed(session, f"BREAK {paused[1]}")
    for typed, shown in re.findall(r"^< (.*)\n((?:(?!< ).*\n)*)", text, re.MULTILINE):
        start = screen.tell()
        feed(session, typed)
        parts = re.split(r"^\.\.\.$", shown.removeprefix("^C\n"), flags=re.MULTILINE)
        pattern = ".+".join(re.escape(" ".join(part.split())) for part in parts)
        printed = " ".join(screen.getvalue()[start:].split())
        assert re.fullmatch(pattern, printed), f"< {typed}\n{printed}"
    session.console = shell.console


def check_command_in_a_clone(command):
    """The environment of these tests stands in for a new .venv, which .ci/run really installs."""
    clone = Path(tempfile.mkdtemp(dir="."))
    (clone / ".venv").mkdir()
    (clone / ".venv" / "bin").symlink_to(Path(sys.executable).parent)
    (clone / ".venv" / "pyvenv.cfg").symlink_to(Path(sys.prefix, "pyvenv.cfg"))
    (clone / ".venv" / "lib").symlink_to(Path(sys.prefix, "lib"))
    for name in ("tests", "pyproject.toml"):
        (clone / name).symlink_to(ROOT / name)
    brief = {"QUICK": "1", "PYTEST_ADDOPTS": "-n0 -p no:cacheprovider tests/common"}
    done = subprocess.run(
        ["bash", "-ec", re.sub(INSTALLING, "", command)],
        cwd=clone,
        env=os.environ | brief,
        input="DISPLAY AD\n",
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and done.stdout, done.stdout + done.stderr


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=pytest.mark.slow) if page.name in SLOW else page for page in PAGES],
    ids=lambda page: page.name,
)
def test_examples(shell, page):
    text, names = page.read_text(encoding="utf-8"), {}
    for kind, example in re.findall(r"^```(\w*)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL):
        if kind == "transcript":
            check_transcript(shell, example)
        elif kind == "crawling":
            shell(*example.splitlines())
        elif kind == "python":
            exec(example, names)
        elif kind == "console":
            path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
            subprocess.run(["bash", "-ec", example], env=os.environ | {"PATH": path}, check=True)
        elif kind == "sh":
            check_command_in_a_clone(example)
        else:
            assert kind == "text"
    for target in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / target).exists()


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
@pytest.mark.slow
def test_each_script_in_plots_draws_its_picture(shell, script):
    shutil.copy(script, "script")
    shell("SOURCE script")
    assert not shell.warnings and script.with_suffix(".png").exists()
    assert Path("plots", script.stem + ".png").stat().st_size > 10_000


@pytest.mark.slow
def test_the_examples_in_help(shell):
    examples = {m for each in COMMANDS.values() for m in re.findall("Example: (.*)", each.help)}
    Path("plots/simulated-trials.csv").rename("trials.csv")
    for example in sorted(examples - {"TUNE SA TH"}):  # which needs a terminal
        shell("PRESET MANTID", "SET NGRID = 3", "SET NGEN = 3", "RUN 1", "SET W = 0.03")
        shell("RUN 1 ADD")
        shell("SET MODEL = GREEN" if "TSTOP" in example else "", example)
        assert not shell.warnings


def test_the_references_are_not_stale():
    for name, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]().items():
        written = (ROOT / "docs" / "reference" / name).read_text(encoding="utf-8")
        assert written == text, "run python docs/generate.py"
