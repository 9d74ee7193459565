"""A table of means gives the results of the simulated trials that it summarises."""

import numpy as np
import pandas as pd
import pytest
from trials.helpers import doubts, read

import crawling
from crawling.trials.dataset import Doubt


def raw_trials(replaced):
    """Overdispersed counts, with different numbers of trials at each density."""
    random = np.random.default_rng(14)
    density = np.repeat([4, 8, 16, 32, 64, 128], [5, 9, 1, 7, 12, 6])
    share = 0.9 / (1 + 0.04 * density)
    if replaced:
        eaten = random.poisson(density * share * random.gamma(4, 1 / 4, density.size))
    else:
        eaten = random.binomial(density, random.beta(6 * share, 6 * (1 - share)))
    return pd.DataFrame({"density": density, "eaten": eaten})


@pytest.mark.parametrize("replaced", [False, True])
@pytest.mark.parametrize("spread", ["sem", "std"])
def test_means_give_the_estimates_and_the_robust_errors_of_the_raw_trials(replaced, spread):
    raw = raw_trials(replaced)
    means = raw.groupby("density")["eaten"].agg(mean="mean", **{spread: spread}, n="count")
    keys = {"model": "TYPE2", "replaced": replaced, "boot": 0}
    of_raw, of_means = crawling.fit(raw, **keys), crawling.fit(means, **keys)
    assert of_means.estimates == pytest.approx(of_raw.estimates, rel=1e-6)
    assert of_means.errors == pytest.approx(of_raw.errors, rel=1e-5)
    assert of_means.dispersion == pytest.approx(of_raw.dispersion, rel=1e-6)
    assert of_raw.dispersion > 2  # so that the errors are the robust ones


def test_means_with_no_spread_give_the_estimates():
    raw = raw_trials(replaced=False)
    means = raw.groupby("density")["eaten"].agg(average="mean", tanks="count")
    of_means = crawling.fit(means, reps="tanks", model="TYPE2", boot=0)
    assert of_means.estimates == pytest.approx(crawling.fit(raw, model="TYPE2", boot=0).estimates)


@pytest.mark.parametrize(
    "header",
    [
        "Nprey,Nconsumed.mean,Nconsumed.se,n",
        "N,mean,SE,n",
        "N0,Ne_mean,Ne_sem,reps",
        "Prey density,Mean no. eaten,S.E.,No. of replicates",
        "density,avg_killed,std.error,sample_size",
        "density,eaten,Standard error of the mean,N",
    ],
)
def test_headings_of_means(header):
    found = read(f"{header}\n10,4.5,0.5,4\n20,7.25,1,9\n40,9,NA,1\n80,9.5,,2\n")
    assert found.trials.reps.tolist() == [4, 9, 1, 2] and not found.cautions
    np.testing.assert_array_equal(found.trials.spread, [1, 3, 0, np.nan])


def test_a_mean_and_its_spread_in_one_cell():
    cells = "\n10,4.5 ± 0.5,4\n20,7.25+/-1,9\n"
    assert read("density,Eaten (mean ± SE),n" + cells).trials.spread.tolist() == [1, 3]
    assert read("density,Survivors ± SD,n" + cells).trials.eaten.tolist() == [5.5, 12.75]
    assert read("density,eaten,n" + cells, sd="eaten error").trials.spread.tolist() == [0.5, 1]


@pytest.mark.parametrize("heading", ["Eaten", "mean eaten", "Prey killed", "No. of prey consumed"])
def test_what_follows_a_plus_or_minus_is_never_the_count(heading):
    text = f"density,{heading},n\n10,4.5 ± 0.5,4\n20,7.25 ± 1,9\n"
    for keys in ({}, {"eaten": heading}):
        with pytest.raises(crawling.CrawlingError, match="standard error or a standard deviation"):
            read(text, **keys)
        assert read(text, se="#4", **keys).trials.eaten.tolist() == [4.5, 7.25]


def test_a_spread_in_brackets_or_a_confidence_interval_is_not_the_count():
    found = read("density,Eaten (mean),Eaten (SD),n\n10,4.5,0.5,4\n20,7.25,1,9\n")
    assert found.trials.eaten.tolist() == [4.5, 7.25] and found.trials.spread.tolist() == [0.5, 1]
    found = read("density,Eaten (mean ± 95% CI),n\n10,4.5 ± 0.5,4\n20,7.25 ± 1,9\n")
    assert found.trials.eaten.tolist() == [4.5, 7.25] and np.isnan(found.trials.spread).all()


def test_a_bare_error_belongs_to_the_measurement_before_it():
    for text in (
        "density,Mean weight,SE,Mean eaten,n\n10,12,0.3,4.5,4\n20,13,0.2,7.25,9\n",
        "density,Mean eaten,Proportion eaten,SE,n\n10,4.5,0.45,0.1,4\n20,7,0.35,0.1,9\n",
    ):
        found = read(text)
        assert np.isnan(found.trials.spread).all() and doubts(found) == [Doubt.SPREAD_OF_ANOTHER]
    both = "density,Mean weight,SE,Mean eaten,SE,n\n10,12,0.3,4.5,0.5,4\n20,13,0.2,7.25,1,9\n"
    assert read(both).trials.spread.tolist() == [1, 3]


def test_the_error_of_something_else_is_not_used():
    found = read("density,mean eaten,mass_se,n\n10,4.5,0.5,4\n20,7.25,1,9\n")
    assert np.isnan(found.trials.spread).all()


def test_means_that_cannot_be_read_as_such_bring_a_caution():
    text = "density,mean eaten,se\n10,5,4\n20,7,3\n"
    assert doubts(read(text)) == [Doubt.MEANS_AS_TRIALS]
    assert doubts(read(text, reps=16)) == [Doubt.SPREAD_TOO_WIDE]
