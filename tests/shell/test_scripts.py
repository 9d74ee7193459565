"""Scripts as people save them, and the command line that runs them."""

import codecs
import os
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import program

SCRIPT = "* café\nSET\u00a0DISC = –1\nSET PBOX(1…2) = 0, 2  # µ\nRUN 1\nSTORE Médoc"
FORMS = {
    "utf-8": SCRIPT.encode(),
    "bom": SCRIPT.encode("utf-8-sig"),
    "utf-16": SCRIPT.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + SCRIPT.encode("utf-16-be"),
    "utf-16 without a mark": SCRIPT.encode("utf-16-le"),
    "windows": SCRIPT.replace("\n", "\r\n").encode("cp1252"),
    "old mac": SCRIPT.replace("\n", "\r").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms(shell, form):
    Path("script").write_bytes(FORMS[form])
    assert "Médoc" in shell("SOURCE script")
    assert shell.values("DISC PBOX") == [-1, 0, 2]


@pytest.mark.parametrize("form", ["bom", "utf-16", "windows"])
def test_piped_forms(form):
    status, out, err = program(typed=FORMS[form])
    assert (status, err) == (0, "") and "Médoc" in out


def test_a_script_cannot_source_itself_or_nest_for_ever(shell):
    Path("a").write_text("SOURCE b\n")
    Path("b").write_text("\nSOURCE ./a\n")
    assert shell.refuses("SOURCE a") == "b:2: a is already running; a script cannot SOURCE itself"
    for number in range(60):
        Path(f"s{number}").write_text(f"SOURCE s{number + 1}")
    assert "50 deep" in shell.refuses("SOURCE s0")


def test_binary_and_huge_files_are_refused(shell):
    Path("picture").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    assert "not a text file" in shell.refuses("SOURCE picture")
    os.truncate("picture", 65 << 20)
    assert "limit of 64 MB" in shell.refuses("SOURCE picture")


def test_the_first_error_ends_a_script_a_pipe_or_a_list():
    Path("script").write_text("D AD\n\nSET SR = 7\nD HK\n")
    runs = {
        "script:3": program("run", "script"),
        "<stdin>:3": program(typed=Path("script").read_text()),
        "-c:2": program("-c", "D AD", "-c", "SET SR = 7", "-c", "D HK"),
    }
    for place, run in runs.items():
        error = f"{place}: SR must be from 0 to 1, not 7\n"
        assert run == (1, "AD = 0.05013  # /h, rate of digestion\n", error)


def test_a_pipe_is_read_as_if_typed_and_prints_results_only():
    status, out, err = program(typed="1\n\n10\n\nCONTINUE\n1\nD AD\n")
    assert (status, err) == (0, "") and out.startswith("A reaches 21.0747")
    assert "AD" not in out and "\x1b" not in out and not Path("plots").exists()


def test_a_dash_is_standard_input_and_a_tilde_is_home(tmp_path):
    Path("last").write_text("STORE")
    environment = os.environ | {"HOME": str(tmp_path / "home"), "PYTHONIOENCODING": "ascii"}
    status, out, err = program(
        "--plots=~/pl", "run", "-", "last", typed="< RUN 1\nD TANO", env=environment
    )
    assert (status, err) == (0, "") and "# /m2, " in out and Path("home/pl/-PLOT").exists()


def test_losing_a_file_needs_a_yes_even_at_the_end_of_a_script():
    Path("data").write_text("1")
    for rest in ("", "RESTART\n"):
        status, _, err = program(typed=f"MTS\nDESTROY data\n{rest}")
        assert status == 1 and "needs a YES" in err and Path("data").exists()


@pytest.mark.slow
def test_scratch_files_and_options_on_the_command_line():
    assert (
        program("--plots", "here", "-c", "RUN 1", "-c", "STORE", "-c", "RUN 5", "-c", "STORE")[0]
        == 0
    )
    status, out, _ = program("edplot", "-PLOT", "--plots", "here", "--echo", typed="GRAPHS\nSTOP")
    assert status == 0 and out.startswith("< GRAPHS\n  1  Functional response")
    assert "it is the same" in program("--plots", "here", "run", "-PLTPAR")[1]
    options = ["--paper", "lined", "--size", "large", "-o", "-out.pdf"]
    assert program("--plots", "here", "plotq", "-PLOT", *options)[0] == 0
    assert b"/Count 2" in Path("here/-out.pdf").read_bytes()


@pytest.mark.slow
def test_a_display_can_be_asked_for_and_a_window_falls_back_on_text():
    status, out, err = program(
        "--display", "window", "-c", "RUN 1", env=os.environ | {"MPLBACKEND": "agg"}
    )
    assert status == 0 and "┤" in out and "no window can be opened" in err
    assert Path(out.split("Picture: ")[1].split()[0]).read_bytes().startswith(b"\x89PNG")


def test_a_closed_pipe_ends_the_program_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "crawling", "-c", "D ALL"]
    assert subprocess.run(command, stdout=writer, stderr=subprocess.PIPE).stderr == b""
    os.close(writer)


def test_the_prompt_does_not_wait_for_the_science():
    code = (
        "import sys, crawling.cli, crawling.shell.terminal.keyboard; print('numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"False"
