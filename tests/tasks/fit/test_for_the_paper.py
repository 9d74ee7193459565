"""What FIT's report, tables and picture give a paper. The trials are simulated."""

import textwrap

import numpy as np
import pytest
from pytest import approx
from simulated import in_groups, saved, type2_trials

from crawling import compare, fit
from crawling.common.block import Block
from crawling.graphs.figure import figure_of
from crawling.graphs.page import SCREEN, STYLES, Page
from crawling.tasks.fit.job import plan_fit, read_for
from crawling.tasks.fit.task import fit as fit_task
from crawling.tasks.layout import as_text
from crawling.trials.source import table_source

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def groups(count):
    random = np.random.default_rng(0)
    return in_groups(*(type2_trials(random, sa=2 + each) for each in range(count)))


def test_the_greatest_rate_and_the_ratio_follow_the_estimates():
    found = fit(groups(1), model="TYPE2", boot=99)
    sa, th = found.estimates.values()
    assert found.derived == approx({"SA/TH": sa / th, "1/TH": 1 / th})
    assert found.derived_intervals["1/TH"] == approx(1 / np.array(found.intervals["TH"])[::-1])
    table = found.table("ESTIMATES")
    assert list(table["VARIABLE"]) == ["SA", "TH", "SA/TH", "1/TH"]
    assert table["SE"][3] == approx(found.errors["TH"] / th**2)
    assert not fit(groups(1), model="IVLEV", boot=0).derived


@pytest.mark.parametrize(("count", "titles"), [(3, []), (4, ["a", "b", "c", "d"])])
def test_more_than_three_groups_get_a_panel_each(count, titles):
    figure = compare(groups(count), by="kind", model="TYPE2", boot=0).figure()
    panels = [axes for axes in figure.axes if axes.get_title("left").startswith("kind = ")]
    assert sorted(axes.get_title("left")[-1] for axes in panels) == titles
    assert len({axes.get_ylim() for axes in panels}) <= 1


def test_controls_are_drawn_only_as_residuals():
    trials = groups(1) | {"predators": np.tile([1, 1, 1, 0], 12)}
    trials["eaten"] = np.where(trials["predators"], trials["eaten"], trials["density"] // 16)
    graph = fit(trials, model="TYPE2", controls="USE", boot=0)._graph
    dots = [each for each in graph.curves if each.style == "dots"]
    assert sum(sum(each.columns["TRIALS"]) for each in dots if each.panel == 0) == 36
    assert sum(len(each.columns["PREY"]) for each in dots if each.panel == 1) == 48


def test_contrasts_in_one_factor_come_first():
    trials = groups(4)
    trials["sex"] = np.where(np.isin(trials["kind"], ["a", "c"]), "f", "m")
    trials["kind"] = np.where(np.isin(trials["kind"], ["a", "b"]), "native", "alien")
    table = compare(trials, by=["kind", "sex"], model="TYPE2", boot=0).table("DIFFERENCES")
    pairs = zip(table["GROUP"], table["LESS"], strict=True)
    shared = [len(set(one.split(", ")) & set(other.split(", "))) for one, other in pairs]
    assert shared == [1] * 12 + [0] * 6


@pytest.mark.parametrize(("arena", "per", "size"), [("0.5L", "L", 0.5), ("250 ml", "mL", 250)])
def test_a_volume_sets_per_and_converts_nothing(arena, per, size):
    found, plain = (fit(groups(1), model="TYPE2", boot=0, arena=each) for each in (arena, size))
    assert found.estimates == plain.estimates and found.inputs == plain.inputs | {"PER": per}
    assert "m²" not in found.report and found.table("ESTIMATES")["UNIT"][0] == f"{per}/day"


def test_per_follows_the_arena_from_fit_to_fit(shell):
    name = saved(groups(2) | {"Volume (L)": 2})
    assert "m²" not in shell(f'FIT {name} MODEL=TYPE2 BOOT=0 BY=kind ARENA="Volume (L)"')
    assert "/L" in shell(f"FIT {name} MODEL=TYPE2 BOOT=0 ARENA=2L", "STORE", "RUN 2")
    assert "must be an area" in shell.refuses(f"FIT {name} MODEL=HOLLING FREE=VR ARENA=2L")
    assert "400 to 12800 prey /m²" in shell(f"FIT {name} MODEL=TYPE2 BOOT=0 ARENA=50cm2")
    plain = f"FIT {name} MODEL=TYPE2 BOOT=0"
    shell(f"{plain} ARENA=2L")
    assert "predator, 1 m²" in shell(plain) and "predator, 1 leaf" in shell("SET PER = leaf", plain)
    assert "leaf/day" in shell("STORE", "PRESET MANTID", "RESTORE 2", "DISPLAY SA")
    assert fit(name, model="TYPE2", boot=0, inputs={"PER": "leaf"}).inputs["PER"] == "leaf"


@pytest.mark.slow
@pytest.mark.parametrize("style", [SCREEN, *STYLES.values()], ids=["SCREEN", *STYLES])
def test_many_panels_find_room_in_every_style(style):
    graph = compare(groups(10), by="kind", model="TYPE2", boot=0)._graph
    assert len(figure_of(graph, Page(style=style)).axes) == 11


def test_the_answer_leaves_half_a_screen_for_the_picture():
    plan = plan_fit(Block(), [("BOOT", "0")])
    trials = table_source(type2_trials(np.random.default_rng(0)))
    outcome = fit_task(Block(), plan, read_for(plan, trials))
    shown = as_text([*outcome.answer, *outcome.cautions]).splitlines()
    assert sum(len(textwrap.wrap(line, 79)) for line in shown) <= 9
