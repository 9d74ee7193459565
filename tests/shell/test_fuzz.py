"""No input may give a traceback, a NumPy warning, a NaN or a hang. FUZZ=2000 looks harder."""

import json
import math
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, Shell
from hypothesis import given, settings
from hypothesis import strategies as st

from crawling import CrawlingError
from crawling.archive.record import decode, encode
from crawling.basics.errors import StopError
from crawling.basics.text import quote, unquote, without_comment, words
from crawling.common.variables import INPUTS, OWNERS, VARIABLES
from crawling.graphs.text_plot import Look, text_plot
from crawling.responses import MODELS
from crawling.shell.commands import COMMANDS
from crawling.shell.commands.registry import every_command
from crawling.tasks.legends import relabel

SMALL = {"NPTS": 4, "NGEN": 4, "NGRID": 3, "NRUNS": 20}
# No slash or tilde, so that any file which a command writes stays in the test's own folder
TEXT = st.text(st.characters(exclude_characters="/\\~"), max_size=12)
PIECES = st.sampled_from(
    [
        *"()=,\"'#*-$ 0125",
        "...",
        "…",
        "ALL",
        "ADD",
        "NEW",
        "INF",
        "1e9",
        "-PLOT",
        "a.csv",
        "OK",
        'J"',
    ]
)
WORDS = st.one_of(PIECES, PIECES, st.sampled_from([*VARIABLES, *MODELS]), TEXT)
VERBS = st.sampled_from([name for name, command in COMMANDS.items() if command.name != "EDIT"])
LINES = st.one_of(
    st.builds(
        lambda verb, rest, gap: f"{verb} {gap.join(rest)}",
        VERBS,
        st.lists(WORDS, max_size=5),
        st.sampled_from(["", " "]),
    ),
    st.sampled_from(
        ["RUN 1", "RUN 5 ADD", "BREAK 2", "C", "CANCEL", "STORE", "PLOT 1", "", *"12345"]
    ),
)


def costly(times):
    """For a property whose examples take that many times as long as a simple one's."""
    return settings(max_examples=max(settings().max_examples // times, 1))


def survives(shell, *lines):
    """Whether the lines were accepted. A refusal must be a plain one."""
    try:
        assert not re.search(r"\bnan\b", shell(*lines)) or "nan" in "".join(lines).lower()
    except CrawlingError as error:
        assert "too extreme" not in str(error)
        return False
    return True


@given(st.lists(LINES, max_size=12))
def test_commands(lines):
    shell = Shell().set(**SMALL)
    with suppress(StopError):
        for line in lines:
            survives(shell, line)


# Lines that work, in this order. Every command has one, but for those that leave the prompt or ask.
EXAMPLES = """\
PRESET BEDDINGTON; SET NGEN = 4; SET NGRID = 3; SET NPTS = 4; SET NRUNS = 20; DISPLAY SA; HELP log
RUN 1; SET SA = 0.007; RUN 1 ADD; RUN 1 REFINE; AXIS X LOG 0.1 10; AXIS Y 0 2; LABEL X prey
LABEL 1 first; LEGEND OFF; LEGEND; REMOVE 2; TITLE mine; STORE; EXPORT a.csv CURVES; EXPORT a.xlsx
SAVE inputs; RESET SA; SOURCE inputs; UNDO 1; REDO 1; SET NOISE = 0.1; BREAK 2; RUN 5; VIEW BOTH
SET P = 2; CONTINUE; BOUNDARY; EQUILIBRIUM; ISOCLINES; ATTRACTOR; BREAK 1; RUN 5 ADD; CANCEL; STORE
UNCERTAIN SA 0.006 0.007 LOG; RISK; UNCERTAIN SA OFF; SWEEP RMAX 0.5 0.7 2; AXIS Y2 -1 1
MAP RMAX 0.5 0.7 SA 0.006 0.007 2; TRIAL 2 ARENA=1; TRIAL 1 ADD; DRAW ANOBOX; INPUT -PLOT; GRAPHS
PLOT 1; OUTPUT copy 1-2; FIT trials MODEL=TYPE1 BOOT=20; RISK FIT; METHODS; MORE; RESTORE 1
RUN 5 SPR=0.9,1; RUN 5 TIMES=1 NKILL=0.5; EXTEND 2; EQUATIONS; PAUSE now; RISK RMAX 0.5 1 2
OBSERVED counts; CALIBRATE counts FREE=RMAX BOOT=0; MENU"""
EXAMPLES = re.split(r"; |\n", EXAMPLES)
EDGES = st.sampled_from(["0", "-1", "1", "2", "0.5", "1e-30", "1e30", "INF", "AUTO", "NGEN", "P"])


def shell_with_trials():
    Path("trials").write_text("density,eaten\n5,1\n5,2\n10,2\n10,4\n20,5\n20,7\n40,11\n40,12")
    Path("counts").write_text("generation,prey,predators\n0,4,1\n1,5,2\n2,6,1\n3,5,2\n4,4,1")
    return Shell()


def present(shell):
    """All that UNDO must put back, and that a refusal must leave alone."""
    session = shell.session
    graph = session.graph and encode(relabel(session.graph))
    return dict(session.block.inputs), dict(session.block.uncertain), session.view, graph


def test_every_command_can_be_undone_and_redone():
    without_example = {each.name for each in every_command()} - {e.split()[0] for e in EXAMPLES}
    assert without_example == {"DEMOGRAPHY", "EDIT", "MTS", "STOP", "TUNE"}
    shell = shell_with_trials()
    before = present(shell)
    for line in EXAMPLES:
        shell(line)
        if shell.session.run:
            continue
        after = present(shell)
        if after != before and line not in ("UNDO 1", "REDO 1"):
            shell("UNDO")
            assert present(shell) == before, line
            shell("REDO")
            assert present(shell) == after, line
        before = after


@st.composite
def slips(draw):
    """The examples, with one word changed in about a third of them."""
    lines = []
    for line in EXAMPLES:
        verb, *rest = re.findall(r"\w+=|\S+", line)
        if verb not in ("SET", "PRESET") and draw(st.integers(0, 2)) == 2:
            place = draw(st.integers(0, len(rest)))
            rest[place : place + 1] = [draw(st.one_of(EDGES, EDGES, WORDS))]
        lines.append(" ".join([verb, *rest]).replace("= ", "="))
    return lines


@costly(10)
@given(slips())
@pytest.mark.slow
def test_a_slip_in_any_command_is_obeyed_or_changes_nothing(lines):
    shell = shell_with_trials()
    for line in lines:
        before = present(shell)
        if not survives(shell, line):
            assert present(shell) == before, line
        elif (after := present(shell)) != before and after[-1]:
            assert decode(after[-1]) and text_plot(shell.session.graph, Look(60, 20, False))


@given(st.sampled_from(["V", "RATE", "XPT", "AD"]), st.text("0123(),.…AL -", max_size=14))
def test_subscripts(name, subscript):
    shell = Shell()
    if survives(shell, f"SET {name}({subscript}) = 7"):
        assert set(shell.values(f"{name}({subscript})")) == {7}


@given(st.text(st.characters(codec="utf-8")))
def test_quoting(text):
    assert unquote(quote(text)) == text
    assert words(without_comment(f"x {quote(text)} # note")) == ["x", text]


FORMULAS = ["K1*N/(K2 + N)", "K1*N^K3/(1 + K2*P)", "K1*N0*exp(-K2*N)", "min(K1*N, K2)/P", "log(N)"]


def values_of(variable):
    if variable.name == "FORMULA":
        return st.sampled_from(FORMULAS)
    if variable.choices:
        return st.sampled_from(variable.choices)
    span = variable.range
    if span.whole:
        return st.integers(max(int(span.low), -1), min(int(span.high), 5))
    size = max(np.abs(variable.default).max(), 0.1 * (variable.default == 0)) or 1
    ordinary = st.floats(-2, 2).map(lambda power: float(size * 10**power))
    extreme = st.floats(-40, 31).map(lambda power: 10**power)
    ends = st.sampled_from([span.low, span.high, *span.also, 0, 1, 5e-324])
    numbers = st.one_of(ordinary, ordinary, extreme, ends)
    return numbers.map(lambda x: x if x in span else min(max(x, span.low), span.high))


@st.composite
def systems(draw):
    model = draw(st.sampled_from([*MODELS, "HOLLING", "HOLLING"]))
    own = [name for name in INPUTS if model in OWNERS.get(name, ())]
    shared = [n for n in INPUTS if n not in {*OWNERS, *SMALL, "MODEL", "YVAR", "STEP", "PACE"}]
    names = draw(st.sets(st.sampled_from(own), max_size=6)) | draw(
        st.sets(st.sampled_from(shared), max_size=5)
    )
    inputs = {"MODEL": model, "STEP": draw(st.sampled_from([0.1, 0.34, 1]))}
    for name in sorted(names):
        where = ",".join(str(draw(st.integers(1, 2))) for _ in INPUTS[name].shape)
        inputs[f"{name}({where})" if where else name] = draw(values_of(INPUTS[name]))
    return inputs


@costly(2)
@given(systems())
@pytest.mark.slow
def test_valid_inputs_through_every_option(inputs):
    shell = Shell().set(**SMALL, **inputs)
    for line in ("RUN 1", "RUN 2", "RUN 3", "RUN 4", "RUN 5", "BOUNDARY", "EQUILIBRIUM"):
        if survives(shell, line, "DISPLAY ALL"):
            curves = shell.session.graph.curves
            assert all(0 <= x < math.inf for c in curves for xs in c.columns.values() for x in xs)
            assert shell.value("TANHA") <= shell.value("TANOX")
            assert text_plot(relabel(shell.session.graph), Look(60, 20, False))


CELLS = st.sampled_from(
    ["", "NA", "0", "1", "2", "5", "40", "1e6", "2.5", "-1", '"', "x", "1,5", "1e99"]
)


@given(
    st.sampled_from(["density,eaten", "N0,Ne,time", ",prey,killed,predators", "a"]),
    st.lists(st.lists(CELLS, max_size=4), max_size=6),
    st.sampled_from(",;\t "),
    st.binary(max_size=4),
)
def test_trial_files(header, rows, separator, tail):
    text = "\n".join(separator.join(row) for row in [header.split(","), *rows])
    Path("trials").write_bytes(text.encode() + tail)
    survives(Shell(), "FIT trials BOOT=3")


@costly(4)
@given(
    st.lists(st.tuples(st.floats(0, 5), st.floats(0, 1), st.floats(-3, 3)), min_size=1, max_size=8),
    st.booleans(),
)
@pytest.mark.slow
def test_any_counts_are_fitted_or_refused(rows, replaced):
    lines = [f"{round(10**n)},{round(share * round(10**n))},{10**time}" for n, share, time in rows]
    Path("trials").write_text("\n".join(["density,eaten,time", *lines]))
    shell = Shell()
    if survives(shell, f"FIT trials BOOT=5 REPLACED={replaced}"):
        assert shell.value("LOGLIK") <= 1e-6 and survives(shell, "STORE", "GRAPHS")
        assert not shell.warnings


STORED = (ROOT / "tests" / "samples" / "format-1").read_bytes().splitlines()
JUNK = st.sampled_from(
    [None, True, -1, 0, 10**400, 1e308, math.nan, "", "INF", "\ud800", "a\nb", [], {}, [[]]]
)


@costly(2)
@given(st.sampled_from(STORED), st.data())
@pytest.mark.slow
def test_archives(line, data):
    part = record = json.loads(line)
    while True:
        key = data.draw(st.sampled_from(list(part) if isinstance(part, dict) else range(len(part))))
        if not (part[key] and isinstance(part[key], dict | list) and data.draw(st.integers(0, 5))):
            break
        part = part[key]
    part[key] = data.draw(JUNK)
    for name in ("copy", "copy.par"):
        Path(name).unlink(missing_ok=True)
    Path("archive").write_bytes(json.dumps(record).encode() + b"\n" + STORED[0])
    shell = Shell().set(**SMALL)
    if survives(shell, "INPUT archive", "GRAPHS", "PLOT 1"):
        assert text_plot(relabel(shell.session.graph), Look(60, 20, False))
        for line in ("EXPORT a.csv", "EXPORT a.svg", "RUN 1 ADD", "RUN 1 REFINE", "OUTPUT copy 1"):
            survives(shell, line)
