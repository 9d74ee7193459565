"""From FIT's keys to the family of errors."""

from crawling.fitting.dispersed import BetaBinomial, NegativeBinomial
from crawling.fitting.families import Binomial, Family, Poisson
from crawling.tasks.fit.keys import Method
from crawling.trials.reading import Reading


def family_for(method: Method, reading: Reading) -> Family:
    if method.dispersion == "FITTED":
        return NegativeBinomial() if reading.replaced else BetaBinomial()
    return Poisson() if reading.replaced else Binomial()
