"""SUBJECT and RECOUNTED, against errors and likelihoods that are worked out here."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from simulated import DAYS, SA, TH, in_groups, most_likely, saved, share_eaten, type2_trials, words
from simulated_designs import animals, recounted

from crawling import CrawlingError, compare, fit

QUICK = {"model": "TYPE2", "boot": 0}


def two_groups(seed=1, count=5, sd=0.3):
    random = np.random.default_rng(seed)
    return [animals(random, count, sd, name=name) for name in "ab"]


def jackknife(trials, estimates):
    """How far ln SA and ln TH move when each animal is left out, in one Gauss–Newton step."""
    offered, (sa, th), step = trials["density"], estimates.values(), 1e-6
    share = share_eaten(offered, sa=sa, th=th)
    moved = [
        share_eaten(offered, sa=sa * (1 + step), th=th),
        share_eaten(offered, sa=sa, th=th * (1 + step)),
    ]
    errors = np.sqrt(share * (1 - share) / offered)
    rows, pearson = (
        ((moved - share) / step / errors).T,
        (trials["eaten"] / offered - share) / errors,
    )
    others = [trials["individual"] != name for name in np.unique(trials["individual"])]
    return np.array([np.linalg.lstsq(rows[kept], pearson[kept])[0] for kept in others])


def test_errors_and_tests_are_cr3_by_animal():
    first, second = two_groups()
    found = compare(in_groups(first, second), by="kind", subject="individual", **QUICK)
    a, b = found.groups.values()
    assert a.estimates == fit(first, **QUICK).estimates
    moves = np.vstack([jackknife(first, a.estimates), jackknife(second, b.estimates)])
    relative = [a.errors[name] / a.estimates[name] for name in ("SA", "TH")]
    assert relative == approx(np.linalg.norm(moves[:5], axis=0), rel=1e-3)

    gaps = np.log([b.estimates[name] / a.estimates[name] for name in ("SA", "TH")])
    wald = gaps @ np.linalg.solve(moves.T @ moves, gaps)
    assert found.pvalue == approx(stats.f.sf(wald / 2, 2, 8), rel=1e-3)
    contrasts = np.array([[1, 0], [0, 1], [1, -1]])
    t = np.abs(contrasts @ gaps) / np.linalg.norm(moves @ contrasts.T, axis=0)
    assert found.table("DIFFERENCES")["P"] == approx(2 * stats.t.sf(t, 8), rel=1e-3)


def test_animals_that_are_in_both_groups_are_their_own_controls():
    random = np.random.default_rng(1)
    factors = np.exp(0.6 * random.normal(size=(2, 6)))
    groups = [animals(random, 6, 0, factors=factors * [[1], [by]], times=6) for by in (1, 1.4)]
    paired = compare(in_groups(*groups), by="kind", subject="individual", **QUICK)
    apart = compare(in_groups(*groups), by="kind", subject="kind,individual", **QUICK)
    assert paired.table("DIFFERENCES")["SE"][1] < apart.table("DIFFERENCES")["SE"][1] / 2
    assert "2 and 5 df" in words(paired) and "2 and 10 df" in words(apart)


def test_copies_of_each_animals_trials_add_no_certainty():
    trials = two_groups()[0]
    copied = {name: np.tile(values, 5) for name, values in trials.items()}
    once, often = (fit(each, model="TYPE2", subject="individual") for each in (trials, copied))
    assert often.errors == approx(once.errors, rel=1e-3)
    for name, interval in once.intervals.items():
        assert often.intervals[name] == approx(interval, rel=1e-2)


def test_a_trend_that_rests_on_one_animal_has_no_error():
    trials = two_groups()[0]
    trials["T"] = np.where(trials["individual"] == "a0", 25, 15)
    found = fit(trials, slope="SA~T", subject="individual", **QUICK)
    assert np.isnan(found.errors["SA~T"]) and "cannot identify" in words(found)


def test_controls_need_no_subject_and_numbers_may_name_the_predators():
    trials = two_groups()[0]
    table = {
        "density": [*trials["density"], 20, 20, 40, 40],
        "eaten": [*trials["eaten"], 1, 0, 2, 3],
        "predators": [1] * 60 + [0] * 4,
        "predator": [*(np.arange(60) // 12 + 1), None, None, None, None],
    }
    found = fit(table, subject="predator", controls="USE", model="TYPE2", boot=50)
    assert "4 controls used" in words(found) and "of which there are 5" in words(found)
    assert found.intervals["DEATHS"][0] < found.estimates["DEATHS"] < found.intervals["DEATHS"][1]


def test_too_few_subjects_are_refused():
    with pytest.raises(CrawlingError, match="SUBJECT: group 'a' has only 2 subjects"):
        compare(in_groups(*two_groups(count=2)), by="kind", subject="individual")


@pytest.mark.parametrize("heading", ["individual", "Beetle ID", "block", "predator_id", "ID"])
def test_a_column_that_names_animals_prompts_the_key(heading):
    trials = two_groups(count=6, sd=0)[0]
    trials[heading] = trials.pop("individual")
    with pytest.warns(UserWarning, match=f'give SUBJECT="?{heading}'):
        assert "holds only if no trials share an animal" in words(fit(trials, **QUICK))


def test_animals_under_a_heading_that_says_nothing_are_found_by_their_residuals():
    trials = two_groups(count=8, sd=0.5)[0]
    trials["xq"] = trials.pop("individual")
    assert "give SUBJECT=xq" in words(fit(trials, **QUICK))


def test_replicates_species_and_animals_used_once_prompt_nothing():
    trials, rows = type2_trials(np.random.default_rng(1)), np.arange(48)
    species = np.resize(["Anax", "Aeshna", "Notonecta", "Ranatra", "Dytiscus", "Nepa"], 48)
    trials |= {"replicate": rows % 8 + 1, "individual": rows, "predator": species}
    assert "SUBJECT" not in fit(trials, **QUICK).report


def test_running_totals_are_fitted_as_increments_in_any_order():
    trials = recounted(np.random.default_rng(1))
    totals, start = trials["eaten"].reshape(3, -1), trials["density"][:18]
    eaten = np.diff(totals, axis=0, prepend=0)
    left = start - (totals - eaten)
    assert (left == 0).any()

    def loglik(sa, th):
        share = share_eaten(left[left > 0], sa=sa, th=th, effort=DAYS / 3)
        return stats.binom.logpmf(eaten[left > 0], left[left > 0], share).sum()

    estimates, top = most_likely(loglik, [SA, TH])
    order = np.random.default_rng(2).permutation(54)
    found = fit({name: values[order] for name, values in trials.items()}, recounted="jar", **QUICK)
    assert [*found.estimates.values(), found.loglik] == approx([*estimates, top], rel=1e-4)
    assert f"{(left == 0).sum()} left out as no prey remained" in words(found)


def test_running_totals_with_replacement_keep_their_density():
    trials = {"jar": [1, 1, 2, 2], "days": [1, 3, 1, 3], "density": [5, 5, 10, 10]}
    found = fit(trials | {"eaten": [4, 15, 11, 30]}, recounted="jar", replaced=True, model="TYPE1")
    assert found.estimates["SA"] == approx((15 + 30) / (3 * 5 + 3 * 10))
    assert "increments of an arena are taken as independent" in words(found)


def test_running_totals_prompt_the_key_even_if_jars_are_numbered_within_each_density():
    trials = recounted(np.random.default_rng(1), jars=6)
    assert "give RECOUNTED=jar." in words(fit(trials, **QUICK))
    whole = fit(trials, recounted="jar", **QUICK)
    trials["jar"] %= 6
    assert "give RECOUNTED=jar,density" in words(fit(trials, **QUICK))
    assert fit(trials, recounted=["jar", "density"], **QUICK).estimates == whole.estimates


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("eaten", 0, "the running total falls from"),
        ("days", DAYS / 3, "the same arena has the same time on line 19"),
        ("density", 99, "other prey offered"),
    ],
)
def test_a_row_that_cannot_be_a_recount_is_named(tmp_path, column, value, cause):
    trials = recounted(np.random.default_rng(1))
    trials[column][-1] = value
    with pytest.raises(CrawlingError, match=f"55: .*{cause}"):
        fit(saved(trials, tmp_path / "jars.csv"), recounted="jar")


@pytest.mark.slow
def test_arenas_that_are_alike_cost_the_ranking_little():
    """Binomial increments have a design effect of 1, however small their counts."""
    random, divisors = np.random.default_rng(0), []
    for _ in range(15):
        found = fit(recounted(random, jars=6), recounted="jar", model="TYPE2,CAPPED", boot=0)
        divisors.append(float(re.search(r"divided by (\d(\.\d+)?)", found.methods())[1]))
    assert np.median(divisors) < 1.3
