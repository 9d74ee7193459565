"""Columns are known by their words and their values, and nothing is misread in silence."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from trials.helpers import COLUMNS, EATEN, OFFERED, doubts, read, text_of

from crawling import CrawlingError
from crawling.trials import released
from crawling.trials.ambiguity import AmbiguousError
from crawling.trials.dataset import Doubt
from crawling.trials.headings import Role

CLEAR = """
density:offered|num.killed:eaten
SnailDensity:offered|NumberKilled:eaten
Prey_start_density:offered|Ndead:eaten
density:offered|Clam_Consumed:eaten|Dug up but uneaten:few
treatment:serial|eggs_start:offered|eggs_end:alive|eggs_eaten:eaten|Pconsumed:share
Trial:serial|Prey.Density:offered|No..consumed:eaten|Pred.mass:measure
Rep:serial|Aphids offered:offered|Aphids remaining:alive
InitDens:offered|FinalDens:alive
Treatment:offered|Alive:alive|Dead:eaten
# prey:offered|# eaten:eaten|% eaten:percent
Density (ind/L):per area|Prey added:offered|Prey eaten:eaten
Prey density:offered|Prey killed:eaten|Prey partially eaten:few
density:offered|eaten:eaten|dead:few
density:offered|eaten:eaten|Starvation (h):six|Handling time (s):measure
density:offered|eaten:eaten|Predator ID:serial|PredLength:measure|pred_sex:word
density:offered|eaten:eaten|Tanks:serial|Cage_D:six|Year:eight|min_temp:six
Densidad inicial:offered|Presas consumidas:eaten
Beutedichte:offered|gefressen:eaten
numpreystart:offered|numpreyleft:alive
No.:serial|Prey no.:offered|No. eaten:eaten
Seeds presented:offered|Seeds removed:eaten
Number of second instar larvae offered:offered|Number of second instar larvae eaten:eaten
prey_size:measure|prey_number:offered|prey_mass_eaten:measure|n_eaten:eaten
Total prey:offered|Not eaten:alive
initial_mass:measure|final_mass:measure|Initial count:offered|Final count:alive
Nprey:offered|Nconsumed:eaten|Control deaths:few
Prey:word|Density:offered|Captures:eaten|Attacks:per area
live_start:offered|live_end:alive
Offered:offered|Left alive:alive|Left dead:few|Eaten:eaten
N(0):offered|N(e):eaten
start:six|No:offered|Na:eaten|dead:few
Density (per tank):offered|eaten:eaten|stocking:eight
Hosts:offered|Unparasitised:alive
density:offered|eaten:eaten|mean_eaten:mean|se:spread|n:eight
"""


@pytest.mark.parametrize("columns", CLEAR.strip().split("\n"))
def test_clear_headings_are_read_with_no_remark(columns):
    found = read(text_of(columns))
    trials = found.trials
    assert (trials.offered == OFFERED).all() and (trials.eaten == EATEN).all()
    assert (trials.predator_days == 1).all() and (trials.reps == 1).all()
    assert not found.cautions


@pytest.mark.parametrize(
    "heading",
    ["P0", "PredNo", "n_predators", "Predator density", "NPRED", "predN", "Nb prédateurs", "wasps"],
)
def test_predators_are_found(heading):
    found = read(text_of(f"N0:offered|Ne:eaten|{heading}:predators"))
    assert found.trials.predators.tolist() == COLUMNS["predators"] and not found.cautions


@pytest.mark.parametrize(
    ("heading", "days"),
    [
        ("ElapsedHrs", 0.25),
        ("Exposure (hrs)", 0.25),
        ("TrialLength_min", 6 / 1440),
        ("Exp.time.h", 0.25),
        ("t_hours", 0.25),
        ("T (h)", 0.25),
        ("timeh", 0.25),
        ("time_s", 6 / 86400),
        ("days.exposed", 6),
        ("Number of days", 6),
        ("Durée (h)", 0.25),
        ("Hours of feeding", 0.25),
        ("Duration in weeks", 42),
    ],
)
def test_times_are_found_with_their_units(heading, days):
    found = read(text_of(f"N0:offered|Ne:eaten|{heading}:six"))
    assert found.trials.days == pytest.approx(days) and not found.cautions


@pytest.mark.parametrize(
    ("columns", "keys"),
    [
        ("n_fish:predators", [("PRED", "n_fish")]),
        ("Females:predators", [("PRED", "Females")]),
        ("P:predators", [("PRED", "P")]),
        ("CrabDensity:predators", [("PRED", "CrabDensity")]),
        ("Pred_Treatment:predators", [("PRED", "Pred_Treatment")]),
        ("predator_present:present", [("PRED", "predator_present")]),
        ("predator_present:yes or no", [("PRED", "predator_present!=no")]),
        ("treatment:control", [("PRED", "treatment!=control")]),
        ("Predator #:serial", [("PRED", "1")]),
        ("T:six", [("TIME", "T")]),
        ("trial_s:six", [("TIME", "trial_s")]),
        ("Volume (mL):eight", [("ARENA", "Volume (mL)")]),
        ("Day:six", [("TIME", "Day")]),
        ("Time in the water:six", [("TIME", "Time in the water")]),
        ("Time:six", [("UNIT", "h")]),
        ("Begun at:morning|start date:word|end date:word", []),
        ("Arena size (cm2):eight", [("ARENA", "Arena size (cm2)")]),
        ("replicates:eight", [("REPS", "replicates")]),
        ("Prey replaced:yes or no", [("REPLACED", "YES")]),
        ("num.killed:few", [("EATEN", "num.killed")]),
    ],
)
def test_an_unused_column_that_says_otherwise_brings_a_caution_and_its_key(columns, keys):
    text = text_of(f"density:offered|eaten:eaten|{columns}")
    (caution,) = read(text).cautions
    assert list(caution.keys) == keys
    if keys:
        assert caution not in read(text, **dict(keys)).cautions


@pytest.mark.parametrize(
    "columns",
    [
        "Larvae:offered|Killed:eaten",
        "no:serial|Artemia:offered|eaten:eaten",
        "Daphnia_in:offered|Daphnia_out:alive",
        "prey_t0:offered|prey_t24:alive",
        "Ni:offered|Nf:alive",
        "density:offered|mortality:eaten",
    ],
)
def test_the_only_column_that_will_do_is_taken_with_a_caution(columns):
    found = read(text_of(columns))
    assert (found.trials.offered == OFFERED).all() and (found.trials.eaten == EATEN).all()
    assert doubts(found) == [Doubt.GUESSED]


@pytest.mark.parametrize(
    ("columns", "choices"),
    [
        ("density:offered|eaten:eaten|killed:few", ["EATEN=eaten", "EATEN=killed"]),
        ("density:offered|eaten_24h:few|eaten_48h:eaten", ["EATEN=eaten_24h", "EATEN=eaten_48h"]),
        ("food offered (mg):offered|food eaten (mg):mean", ["AMOUNT=YES"]),
        ("density:offered|eaten per day:eaten", ["EATEN=eaten per day"]),
        ("density:offered|eaten:eaten|Predator:serial", ["PRED=1", "PRED=Predator"]),
        ("density:offered|eaten:eaten|duration:morning", ["UNIT=h", "UNIT=min"]),
        ("density:offered|eaten:mean|error:spread|n:eight", ["SE=error", "SD=error"]),
        ("density:offered|Tank A:eaten|Tank B:few", ["EATEN=Tank A,Tank B"]),
    ],
)
def test_two_plausible_readings_are_a_question(columns, choices):
    with pytest.raises(AmbiguousError) as asked:
        read(text_of(columns))
    assert ["=".join(choice.keys[0]) for choice in asked.value.choices] == choices


def test_a_sum_settles_the_columns():
    found = read(text_of("Density_m2:per area|n_start:offered|n_end:alive|eaten:eaten"))
    assert (found.trials.offered == OFFERED).all()


def test_a_density_that_is_less_than_the_kills_may_be_the_predators():
    found = read(text_of("density:predators|prey:offered|eaten:eaten"))
    assert (found.trials.offered == OFFERED).all()
    assert found.cautions[0].keys == (("PRED", "density"),)
    found = read(text_of("GobyDensity:predators|Mysids:offered|eaten:eaten"), replaced=True)
    assert found.cautions[0].keys == (("PREY", "Mysids"),)


@pytest.mark.parametrize("column", ["% eaten:percent", "PropEaten:share", "survival:share"])
def test_a_share_is_no_count(column):
    with pytest.raises(CrawlingError, match="is a share"):
        read(text_of(f"density:offered|{column}"))
    heading = column.split(":")[0]
    named = read(text_of(f"density:offered|{column}"), eaten=heading, replaced=True)
    assert Doubt.NOT_A_COUNT in doubts(named)


def test_a_time_in_a_heading_or_a_title_is_pointed_out():
    for text in ("density,eaten_48h\n5,2", "Trials of 48 h\ndensity,eaten\n5,2"):
        assert read(text).cautions[0].keys == (("TIME", "48"), ("UNIT", "h"))
    assert not read("density,eaten_24h\n5,2").cautions


def test_an_empty_column_of_times_is_pointed_out():
    assert doubts(read("density,eaten,hours\n5,2,NA\n10,4,NA")) == [Doubt.EMPTY]


def test_a_slip_in_one_column_does_not_hide_it_from_the_choices():
    with pytest.raises(AmbiguousError) as asked:
        read(text_of("density:offered|eaten:eaten|killed:few").replace(",19,", ",91,"))
    assert [choice.keys for choice in asked.value.choices] == [
        [("EATEN", "killed")],
        [("EATEN", "eaten")],
    ]


def test_controls_are_noticed_under_any_heading():
    found = read("density,eaten,Esox\n10,0,0\n20,1,0\n10,6,1\n20,9,1\n")
    assert found.cautions[0].keys == (("PRED", "Esox"),)


def test_numbered_predators_are_told_from_a_design():
    def has_caution(gain):
        rows = [f"{n},{round(n * gain(p) / 10)},{p}" for p in (1, 2, 3) for n in (10, 20, 40)]
        return bool(read("\n".join(["density,eaten,PredNo", *rows])).cautions)

    assert has_caution(lambda name: 3) and not has_caution(lambda count: 2 * count)


@pytest.mark.parametrize("role", released.USUAL)
def test_every_heading_of_the_first_version_keeps_its_role(role):
    kinds = {Role.PREY: "offered", Role.EATEN: "eaten", Role.TIME: "six", Role.PRED: "predators"}
    for heading in released.USUAL[role] | released.LAST_RESORT.get(role, set()):
        headings = {Role.PREY: "density", Role.EATEN: "eaten", role: heading}
        found = read(text_of("|".join(f"{text}:{kinds[each]}" for each, text in headings.items())))
        assert found.sheet.header[found.account.columns[role]] == heading


@given(
    st.lists(
        st.sampled_from(
            [
                "prey",
                "n",
                "eaten",
                "time",
                "(h)",
                "pred",
                "mean",
                "se",
                "%",
                "_",
                "0",
                "é",
                "#",
                '"',
                "=",
                "per",
            ]
        ),
        min_size=1,
        max_size=4,
    ).map(" ".join),
    st.sampled_from(sorted(COLUMNS)),
)
def test_whatever_a_further_column_is_the_counts_are_kept_or_a_working_choice_is_offered(
    heading, kind
):
    heading = '"' + heading.replace('"', '""') + '"'
    text = text_of(f"density:offered|eaten:eaten|{heading}:{kind}")
    try:
        found = read(text)
    except AmbiguousError as asked:
        for choice in asked.choices:
            assert read(text, **dict([*choice.keys, *choice.further])).trials.eaten.size
    except CrawlingError as refusal:
        assert "\n" not in str(refusal)
    else:
        assert np.isin(found.trials.eaten, EATEN).all() or found.cautions


def test_the_size_of_a_dish_brings_a_caution_and_that_of_the_prey_none():
    rows = "\n10,4,9\n20,7,14\n"
    assert doubts(read("density,eaten,Dish diameter (cm)" + rows)) == [Doubt.IN_WORDS]
    assert not doubts(read("density,eaten,Prey diameter (mm)" + rows))


@pytest.mark.parametrize("labels", [("Large", "large"), ("20", "20.0")])
def test_groups_that_differ_only_in_spelling_bring_a_caution(labels):
    text = "density,eaten,kind\n10,4,{0}\n20,7,{0}\n10,3,{1}\n20,8,{1}\n".format(*labels)
    assert doubts(read(text, by="kind")) == [Doubt.GROUPS_SPELLED_ALIKE]
