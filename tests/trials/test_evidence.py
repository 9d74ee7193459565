"""Nothing is suggested without evidence, and nothing changes a fit in silence."""

import datetime
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from trials.helpers import EATEN, OFFERED, doubts, read, text_of, workbook

from crawling import CrawlingError
from crawling.tasks.fit.reading_report import account, cautions
from crawling.trials.ambiguity import AmbiguousError, UnknownColumnError
from crawling.trials.command import fit_command
from crawling.trials.dataset import Doubt


def as_its_companion_reads(data):
    return read(data, **dict(re.findall(r'(\w+)="([^"]*)"', fit_command(read(data), []))))


@pytest.mark.parametrize(
    "columns",
    [
        "Crab:predators|Density:offered|Score:eaten",
        "Density:offered|no.para:eaten",
        "Density:offered|day1:eaten|day2:few",
        "Density:offered|A1:eaten|A2:few",
        "Jar:serial|Before treatment:word|OD1:offered|OD2:alive",
        "Num_Copepods:eight|dead:few",
        "Bottle:serial|dead:few",
        "Response:eaten|Supply:offered|Supply per area:per area|Supply_raw:per area",
        "density:offered|eaten:eaten|eaten:few",
        "density:offered|eaten:eaten|time:morning",
    ],
)
def test_with_no_evidence_every_column_is_shown_with_its_values(columns):
    text = text_of(columns)
    with pytest.raises(UnknownColumnError) as refusal:
        read(text)
    for cells in zip(*(line.split(",") for line in text.splitlines()[1:4]), strict=True):
        assert f"{', '.join(cells)})" in str(refusal.value)


def test_headings_may_be_numbers():
    found = read("Offered,Eaten,0.25,0.5,0.75\n10,4,1,2,1\n20,7,3,3,1\n")
    assert found.trials.eaten.tolist() == [4, 7]


@given(st.lists(st.sampled_from(["", "ok", '"', '"big one', '5" long', 'ends"']), min_size=10))
def test_no_quote_in_the_notes_loses_a_row(notes):
    for separator in ",;\t":
        rows = zip(OFFERED, notes, EATEN, notes[::-1], strict=False)
        for order in ((0, 1, 2), (0, 2, 3), (1, 0, 2)):
            table = [("density", "a", "eaten", "b"), *rows]
            text = "\n".join(separator.join(str(row[at]) for at in order) for row in table)
            assert read(text).trials.eaten.tolist() == EATEN.tolist()
            rows = table[1:]


@pytest.mark.parametrize(
    "row", ['"two\nlines, 3, 4",{},{}', '{},"two\nlines",{}', '{},{},"a\n2, 3"']
)
def test_a_cell_may_still_have_several_lines(row):
    header = re.sub('"[^"]*"', "note", row).format("density", "eaten")
    text = "\n".join([header, row.format(5, 2), row.format(9, 4)])
    assert read(text).trials.eaten.tolist() == [2, 4]


def test_ditto_marks_side_by_side_shift_no_column():
    text = 'site,density,eaten,hours\nA,5,1,6\n",",2,6\nB,9,3,6\n'
    assert read(text, fill="site,density").trials.offered.tolist() == [5, 5, 9]


def test_any_time_with_no_unit_brings_a_caution():
    assert doubts(read("n0,ne,Time\n5,1,1\n9,2,1")) == [Doubt.NO_UNIT]
    assert not read("n0,ne,Time,unit\n5,1,1,days\n9,2,1,days").cautions


@pytest.mark.parametrize(
    ("heading", "length", "keys"),
    [
        ("Eaten/min", 45, [(("TIME", "45"), ("UNIT", "min"))]),
        ("Feeding rate (prey h-1)", 3, [(("TIME", "3"), ("UNIT", "h"))]),
        ("kill rate", 4, [()]),
        ("eaten per hour", 24, []),
        ("eaten per day", 1, []),
    ],
)
def test_a_rate_beside_the_count_gives_the_length(heading, length, keys):
    rows = [f"{n},{eaten},{eaten / length:.3g}" for n, eaten in zip(OFFERED, EATEN, strict=True)]
    found = read("\n".join([f"density,eaten,{heading}", *rows]))
    assert [each.keys for each in found.cautions] == keys


TWO_PREY = """Aphids offered,Aphids eaten,Thrips offered,Thrips eaten
5,3,0,0
5,2,5,4
20,9,0,0
20,6,20,7
"""


def test_a_second_prey_is_named_with_the_trials_that_lack_it():
    with pytest.raises(AmbiguousError, match="second prey") as asked:
        read(TWO_PREY)
    alone = read(TWO_PREY, **dict(asked.value.choices[0].keys))
    assert alone.trials.eaten.tolist() == [3, 9] and not alone.cautions
    mixed = read(TWO_PREY, prey="Aphids offered", eaten="Aphids eaten")
    assert 'WHERE="Thrips offered=0"' in cautions(mixed)[0]
    assert Doubt.SECOND_PREY in doubts(read("density,eaten,alternative prey\n5,3,0\n9,4,20\n"))


@pytest.mark.parametrize(
    ("headings", "times", "hours"),
    [
        ("Put in,Taken out", "9:15,10:45", 1.5),
        ("end,start", "14:00:00,08:00:00", 6),
        ("Time in,Time out", "20:00,08:00", 12),
        ("start time,end time", "17:00,9:00", 16),
        ("start time,end time", "11:30 AM,1:00 PM", 1.5),
        ("start,end", "2023-05-01 09:00,2023-05-03 10:00", 49),
    ],
)
def test_a_length_is_the_gap_between_two_clock_times(headings, times, hours):
    text = f"density,eaten,{headings}\n5,2,{times}\n9,4,{times}\n"
    assert read(text).trials.days == pytest.approx(hours / 24)
    assert doubts(read(text)) == [Doubt.TIME_FROM_CLOCKS]
    again = as_its_companion_reads(text)
    assert again.trials.days == pytest.approx(hours / 24) and not again.cautions


def test_the_prey_offered_may_be_a_sum_or_a_number():
    text = text_of("jar:serial|left:alive|killed:eaten")
    assert doubts(read(text)) == [Doubt.PREY_FROM_SUM]
    for found in (read(text), as_its_companion_reads(text)):
        assert (found.trials.offered == OFFERED).all() and (found.trials.eaten == EATEN).all()
    assert (read(text, prey=100, alive="left").trials.eaten == 100 - OFFERED + EATEN).all()
    small = "jar,temp,eaten\n1,20,1\n2,25,2\n"
    assert read(small, prey=2).cautions[0].keys == (("PREY", "2.0"),)
    assert read(small, prey="2.0").trials.offered.tolist() == [2, 2]


def test_survivors_come_before_a_few_that_died():
    found = read(text_of("density:offered|alive:alive|dead:few"))
    assert (found.trials.eaten == EATEN).all() and doubts(found) == [Doubt.RIVAL]


def test_one_refusal_has_every_bad_line_and_one_skip():
    text = "density,eaten\n5,1\n5,6\n5,x\n9,2\n9,-1\n9,3,5\n9,4\n20,8\n20,9\n"
    with pytest.raises(CrawlingError, match=r"SKIP=3,4,6,7,9\..*PREY=density EATEN=eaten") as told:
        read(text, skip=9)
    assert all(part in str(told.value) for part in ("6 eaten of 5", "'x'", "'-1'", "3 cells"))
    assert read(text, skip="3,4,6,7,9").trials.eaten.tolist() == [1, 2, 4, 9]


def test_a_refusal_gives_the_roles_with_which_no_line_is_bad():
    with pytest.raises(CrawlingError, match="With PRED=P every line"):
        read("N0,Ne,P\n50,-2,0\n50,20,2\n90,30,2\n")


def test_a_mean_just_over_the_prey_offered_is_all_of_them():
    text = "density,mean eaten,n\n20,{},6\n40,31.5,6\n"
    found = read(text.format(20.1))
    assert found.trials.eaten[0] == 20 and doubts(found) == [Doubt.ROUNDED_MEAN]
    for wrong in (text.format(20.3), "density,eaten\n200,201\n400,300"):
        with pytest.raises(CrawlingError, match="SKIP=2"):
            read(wrong)


def with_format(shown, value, epoch=None):
    def prepare(book):
        book.active["C2"].number_format = shown
        book.epoch = epoch or book.epoch

    return workbook([["density", "eaten", "c"], [5, 2, value]], prepare=prepare)


def test_units_that_only_a_format_shows():
    assert read(with_format('0.0" dm2"', 3), arena="c").trials.arena == pytest.approx(0.03)
    assert read(with_format("#,##0.00_);[Red](0)", 3), arena="c").trials.arena == 3
    with pytest.raises(CrawlingError, match="no unit of area"):
        read(with_format('0" cm"', 3), arena="c")
    for epoch in (None, CALENDAR_MAC_1904):
        assert read(with_format("h:mm", 1.5, epoch), time="c").trials.days == 1.5


def test_clock_times_and_line_breaks_in_a_workbook():
    times = [datetime.time(9), datetime.time(15)]
    found = read(workbook([["density", "eaten_x000D_\n(n)", "start", "end"], [5, 2, *times]]))
    assert found.trials.days == 0.25 and "x000D" not in found.sheet.heading(1)


def test_formulae_with_no_saved_values():
    found = read(workbook([["density", "eaten", "predators"], [5, 2, "=1+1"]]))
    assert doubts(found) == [Doubt.UNSAVED] and "predators" in cautions(found)[0]
    with pytest.raises(CrawlingError, match="eaten have no saved values; open"):
        read(workbook([["density", "eaten", "hours"], [5, "=A2-3", 6], [9, "=A3-3", 6]]))


def test_names_that_rise_with_the_counts_are_no_densities():
    rows = [f"{20 + 7 * at},{eaten}" for at, eaten in enumerate(EATEN)]
    with pytest.raises(UnknownColumnError):
        read("\n".join(["Animal,Eaten", *rows]))


def test_dates_that_cannot_be_subtracted_bring_a_caution():
    found = read("density,eaten,Start,End\n5,2,5/1/2020 9:00,5/2/2020 9:30\n")
    assert doubts(found) == [Doubt.IN_WORDS]


def test_predators_that_controls_lack_are_no_second_prey():
    found = read("density,eaten,crabs added\n9,0,0\n9,5,2\n20,1,0\n20,9,2\n")
    assert [each.keys for each in found.cautions] == [(("PRED", "crabs added"),)]


def test_a_word_may_mark_the_controls():
    text = text_of("density:offered|eaten:eaten|treatment:control")
    found = read(text, pred="treatment!=control")
    assert found.controls.eaten.tolist() == EATEN[::2].tolist()
    assert found.trials.eaten.tolist() == EATEN[1::2].tolist()
    assert (found.trials.predators == 1).all()
    with pytest.raises(CrawlingError, match='PRED="treatment!=word"') as told:
        read(text, pred="treatment")
    assert "SKIP" not in str(told.value) and str(told.value).count("'control'") == 1


def test_a_mistyped_mark_of_the_controls_is_refused():
    with pytest.raises(CrawlingError, match="none is a control"):
        read(text_of("density:offered|eaten:eaten|kind:control"), pred="kind!=contrl")


@pytest.mark.parametrize(
    ("unit", "hours"),
    [("hr:min", 1.5), ("hours:minutes", 1.5), ("hh:mm", 1.5), ("minutes:seconds", 1.5 / 60)],
)
def test_a_clock_face_in_a_heading_begins_with_its_larger_unit(unit, hours):
    found = read(f"density,eaten,Duration ({unit})\n5,2,01:30\n9,4,01:30\n")
    assert found.trials.days == pytest.approx(hours / 24)


def test_the_prey_offered_may_be_a_density_times_the_arena():
    text = "Density (ind/L),Volume (L),eaten\n30,0.1,2\n70,0.1,4\n"
    assert doubts(read(text, arena="#2")) == [Doubt.DENSITY_AS_COUNT]
    for size in ("Volume (L)", "0.1"):
        found = read(text, prey=f"Density (ind/L)*{size}", arena="#2")
        assert found.trials.offered.tolist() == [3, 7] and not found.cautions


@pytest.mark.parametrize(
    "times",
    [
        ("09:56,10:01", "10:10,10:04"),  # a little over a day, and a little under
        ("09:56,10:01", "10:10,10:40"),
        ("09:00,15:00", "09:00,"),
        ("2024-05-01,2024-05-01", "2024-05-02,2024-05-02"),
    ],
)
def test_clock_times_that_may_be_no_lengths_leave_the_day_and_every_row(times):
    found = read("density,eaten,start,end\n5,2,{}\n9,4,{}\n".format(*times))
    assert found.trials.days.tolist() == [1, 1] and doubts(found) == [Doubt.IN_WORDS]


def test_the_lengths_from_clocks_are_shown():
    found = read("density,eaten,start,end\n5,2,09:00,10:30\n9,4,09:00,15:00\n")
    assert "Time: end-start (1.5 to 6 h)" in account(found)


def test_a_product_of_columns_in_different_units_needs_its_factor():
    text = "ind/L,jar (mL),eaten\n10,500,2\n20,500,4\n"
    with pytest.raises(CrawlingError, match="L and mL, and nothing is converted"):
        read(text, prey="ind/L*jar (mL)")
    assert read(text, prey="ind/L*jar (mL)*0.001").trials.offered.tolist() == [5, 10]


@pytest.mark.parametrize(
    ("text", "eaten"),
    [
        ("density,predators,eaten_per_predator\n10,1,4\n20,2,4.5\n40,4,5.25\n", [4, 9, 21]),
        ("density,eaten_0_6h,eaten_6_24h\n10,3,1\n20,4,5\n40,12,9\n", [4, 9, 21]),
    ],
)
def test_the_first_suggestion_makes_a_whole_trial_of_its_parts(text, eaten):
    with pytest.raises(AmbiguousError) as asked:
        read(text)
    assert read(text, **dict(asked.value.choices[0].keys)).trials.eaten.tolist() == eaten


def test_a_start_before_a_later_end_is_not_the_prey():
    found = read("Start,End,prey,eaten\n900,1500,10,4\n905,1505,20,7\n910,1510,40,9\n")
    assert found.trials.offered.tolist() == [10, 20, 40]


@pytest.mark.parametrize(
    "text",
    [
        "density,eaten,DO_start,DO_end\n10,4,8.2,7.9\n20,7,8.4,7.7\n",
        "density,eaten,A offered,A eaten,B offered,B eaten\n10,4,6,1,4,3\n20,7,8,5,12,2\n",
    ],
)
def test_neither_a_measurement_nor_a_part_is_a_second_prey(text):
    assert Doubt.SECOND_PREY not in doubts(read(text, prey="density", eaten="eaten"))


def test_an_error_of_weighing_is_nothing_eaten():
    text = "initial mass (g),final mass (g)\n0.5,{}\n1,0.75\n"
    keys = {"amount": True, "prey": "#1", "alive": "#2"}
    found = read(text.format(0.52), **keys)
    assert found.trials.eaten.tolist() == [0, 0.25] and doubts(found) == [Doubt.NOTHING_EATEN]
    with pytest.raises(CrawlingError, match="SKIP=2"):
        read(text.format(5.2), **keys)


def test_an_arena_is_followed_from_group_to_group():
    text = "jar,density,hours,eaten\nA,20,2,3\nA,20,6,8\nB,40,2,5\nB,40,6,12\n"
    later = read(text, recounted="jar", by="hours").groups["6"]
    assert later.eaten.tolist() == [5, 7] and later.offered.tolist() == [17, 35]
