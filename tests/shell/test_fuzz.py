"""No input may give a traceback, a NumPy warning, a NaN or a hang. FUZZ=2000 looks harder."""

import json
import math
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
from conftest import ROOT, Shell
from hypothesis import given
from hypothesis import strategies as st

from crawling import CrawlingError
from crawling.basics.errors import StopError
from crawling.basics.text import quote, unquote, without_comment, words
from crawling.charts.legends import relabel
from crawling.common.variables import INPUTS, OWNERS, VARIABLES
from crawling.graphs.text_plot import Look, text_plot
from crawling.responses import MODELS
from crawling.shell.commands import COMMANDS

SMALL = {"NPTS": 4, "NGEN": 4, "NGRID": 3}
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


@given(st.sampled_from(["V", "RATE", "XPT", "AD"]), st.text("0123(),.…AL -", max_size=14))
def test_subscripts(name, subscript):
    shell = Shell()
    if survives(shell, f"SET {name}({subscript}) = 7"):
        assert set(shell.values(f"{name}({subscript})")) == {7}


@given(st.text(st.characters(codec="utf-8")))
def test_quoting(text):
    assert unquote(quote(text)) == text
    assert words(without_comment(f"x {quote(text)} # note")) == ["x", text]


def values_of(variable):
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


@given(systems())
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


@given(
    st.lists(st.tuples(st.floats(0, 5), st.floats(0, 1), st.floats(-3, 3)), min_size=1, max_size=8),
    st.booleans(),
)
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


@given(st.sampled_from(STORED), st.data())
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
