"""Python and the shell are equal front doors, and every result can do the same things."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

import crawling

SMALL = {"MODEL": "TYPE2", "NGRID": 6, "NGEN": 30}
TWINS = {
    "RUN 5": lambda: crawling.trajectory(**SMALL),
    "BOUNDARY": lambda: crawling.stable_region(**SMALL),
    "EQUILIBRIUM": lambda: crawling.equilibria(**SMALL),
    "ISOCLINES": lambda: crawling.isoclines(**SMALL),
    "ATTRACTOR": lambda: crawling.attractor(**SMALL),
    "MAP SPR 0.002 0.003 TH 0 0.02 2": lambda: crawling.regime_map(
        "SPR", 0.002, 0.003, "TH", 0, 0.02, 2, **SMALL
    ),
    "TRIAL 6 ARENA=2": lambda: crawling.trial(6, arena=2, **SMALL),
    "SWEEP SPR 0.002 0.003 3": lambda: crawling.sweep("SPR", 0.002, 0.003, 3, **SMALL),
}


@pytest.mark.parametrize("command", TWINS)
@pytest.mark.slow
def test_a_function_gives_what_its_command_gives_even_after_pickling(shell, command):
    result = pickle.loads(pickle.dumps(TWINS[command]()))
    assert result.report == shell.set(**SMALL)(command)
    exported, table = shell.table(), result.table()
    assert list(table) == list(exported)
    for heading, cells in exported.items():
        np.testing.assert_array_equal(table[heading], cells)


def test_a_notebook_shows_the_report_as_text_and_the_graph():
    run = crawling.run_script(["SET NPTS = 3", "RUN 1", "STORE <b>mine</b>"])
    for result in (run, run.graph, crawling.read_archive("-PLOT")[0]):
        shown = pickle.loads(pickle.dumps(result))._repr_html_()
        assert "&lt;b&gt;mine" in shown and "<b>" not in shown and "image/png" in shown


def test_a_pickled_script_keeps_the_results_of_its_last_point():
    run = pickle.loads(pickle.dumps(crawling.run_script(["SET ANOMAX = 10", "RUN 1"])))
    assert run.value("TS") == pytest.approx(1.10598, abs=1e-5) and run.report == run.output


def test_only_run_script_loads_the_shell():
    code = """
import sys, crawling
for name in set(crawling.__all__) - {"run_script", "ScriptRun"}:
    getattr(crawling, name)
crawling.trajectory(NGEN=2)
print("crawling.shell" in sys.modules, "pandas" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [b"False", b"False"]
