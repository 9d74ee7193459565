"""The presets, and the names that their graphs carry."""

import math

import pytest

import crawling
from crawling.common.presets import preset_values, system_name


@pytest.mark.parametrize(
    ("preset", "changes", "name"),
    [
        ("MANTID", {}, "HOLLING"),
        ("MAY", {"SA": 0.5}, "May"),
        ("MAY", {"AK": math.inf}, "Nicholson–Bailey"),
        ("NICHOLSON", {}, "Nicholson–Bailey"),
        ("NICHOLSON", {"INTERFERE": "HASSELL"}, "Hassell–Varley"),
        ("NICHOLSON", {"MODEL": "TYPE2"}, "TYPE2"),
        ("NICHOLSON", {"DIAP": 0.3}, "TYPE1"),
        ("BEDDINGTON", {"RMAX": 2.75}, "Beddington–Free–Lawton"),
        ("BEDDINGTON", {"CROWD": "AFTER"}, "TYPE1"),
        ("NICHOLSON", {"REFUGE": 0.3}, "TYPE1"),
        ("LOTKA", {}, "Lotka–Volterra"),
        ("LOTKA", {"KCAP": 50}, "TYPE1"),
        ("ROSENZWEIG", {"KCAP": 4}, "Rosenzweig–MacArthur"),
        ("ROSENZWEIG", {"ALLEE": 0.2}, "TYPE2"),
    ],
)
def test_a_system_keeps_its_name_only_while_it_keeps_its_equations(preset, changes, name):
    assert system_name(preset_values(preset) | changes) == name


def test_the_graph_of_a_preset_is_headed_by_its_name():
    assert "Nicholson–Bailey" in crawling.run_script(["PRESET NICHOLSON", "RUN 5"]).graph.title


def test_beddington_is_the_published_pair_of_equations():
    r, capacity, attack = 0.75, 10, 0.310455
    hosts, parasitoids = 5.0, 1.5
    run = crawling.trajectory(preset="BEDDINGTON", NGEN=30)
    for generation in range(31):
        assert run.prey[generation] == pytest.approx(hosts, rel=1e-9)
        assert run.predators[generation] == pytest.approx(parasitoids, rel=1e-9)
        hosts, parasitoids = (
            hosts * math.exp(r * (1 - hosts / capacity) - attack * parasitoids),
            hosts * (1 - math.exp(-attack * parasitoids)),
        )
