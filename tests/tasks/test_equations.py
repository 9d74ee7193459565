"""What EQUATIONS prints is what the program computes."""

import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import crawling


def printed_rule(shell):
    """The equations with their values, as Python that gives the new N, P and D, or their rates."""
    text = shell("EQUATIONS").split("With the present values:\n")[1].split("\n\n")[0]
    for ours, python in {
        "·": "*",
        "−": "-",
        "^": "**",
        "²": "**2",
        "A(N) =": "A = lambda N:",
    }.items():
        text = text.replace(ours, python)
    text = re.sub(r"(.*), with (x = .*)", r"\1\n\2", text)
    text = re.sub(r"d([NP])/dt|([NPD])′", r"new_\1\2", text)
    terms = dict(line.strip().split(" = ", 1) for line in text.splitlines())

    def rule(prey, predators, resting=0.0):
        names = {"N": prey, "P": predators, "D": resting, "new_D": 0.0}
        names |= {"exp": np.exp, "sqrt": np.sqrt}
        for name in ("A", "E", "f", "x", "F", "new_N", "new_P", "new_D"):
            if name in terms:
                names[name] = eval(terms[name], names)
        return names["new_N"], names["new_P"], names["new_D"]

    return rule


def random_inputs(seed, choices):
    random = np.random.default_rng(seed)
    return {name: values[random.integers(len(values))] for name, values in choices.items()}


EITHER = {
    "MODEL": ["TYPE1", "TYPE2", "TYPE3", "IVLEV", "CAPPED", "SSS"],
    "SSSFROM": ["ABC", "MEASURED"],
    "INTERFERE": ["NONE", "NONE", "BEDDINGTON", "CROWLEY", "HASSELL"],
    "REFUGE": [0, 0.2],
    "REFNO": [0, 0.5],
    "NCULL": [0, 0.1],
    "PCULL": [0, 0.2],
    "NADD": [0, 0.3],
    "PADD": [0, 0.01],
    "EXTNCT": [0],
}


@pytest.mark.parametrize("seed", range(25))
def test_generations(shell, seed):
    seasonal = {
        "TAG": [0.1],
        "AK": ["INF", 0.7],
        "REPRO": [0, 1, 1],
        "GROWTH": ["HOLLING", "RICKER", "BEVERTON"],
        "CROWD": ["AFTER", "BEFORE"],
        "DIAP": [0, 0.3],
        "NSURV": [0, 0.2],
        "PSURV": [0, 0.3],
    }
    shell("PRESET NICHOLSON")
    shell.set(**random_inputs(seed, EITHER | seasonal))("RUN 5 NGEN=2")
    path, rule = shell.table(), printed_rule(shell)
    assert rule(*rule(2.0, 1.0)) == pytest.approx([path[name][2] for name in ("ANO", "P", "DICHL")])


@pytest.mark.parametrize("seed", range(12))
def test_continuous_time(shell, seed):
    continuous = {"KCAP": ["INF", 4], "THETA": [1, 2], "ALLEE": [0, 0.1], "NDAYS": [0.2]}
    shell("PRESET ROSENZWEIG")
    shell.set(**random_inputs(seed, EITHER | continuous))("RUN 5")
    path, rule = shell.table(), printed_rule(shell)
    exact = solve_ivp(lambda _, state: rule(*state)[:2], (0, 0.2), [2, 0.5], rtol=1e-9, atol=1e-12)
    assert [path["ANO"][-1], path["P"][-1]] == pytest.approx(exact.y[:, -1], rel=1e-4)


def test_a_student_finds_lambda_and_a_in_nicholson_bailey(shell):
    printed = shell("PRESET NICHOLSON", "EQUATIONS")
    assert "N′ = λ·N·f" in printed and "f = exp(−a·P)" in printed
    assert re.search(r"λ +PRATE +2 ", printed) and re.search(r"a +SA·TAG +0.6 ", printed)


@pytest.mark.parametrize("model", ["HOLLING", "HENSON", "MARTEN", "GREEN", "OWN"])
def test_every_model_has_its_attack_rate(model):
    assert "A(N) = " in crawling.run_script([f"SET MODEL = {model}", "EQUATIONS"]).output


@pytest.mark.parametrize(
    ("topic", "leads_to"),
    [
        ("NICHOLSON", "PRESET NICHOLSON"),
        ("lotka", "dN/dt = r·N − a·N·P"),
        ("volterra", "LOTKA"),
        ("refuge", "REFNO"),
        ("harvest", "PCULL"),
    ],
)
def test_help_on_a_textbook_word(shell, topic, leads_to):
    assert leads_to in shell(f"HELP {topic}")
