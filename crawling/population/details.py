"""The working variables of ADCOM, STARVE, CHCOM and PREP at one point, as DISPLAY shows them."""

import math

import numpy as np

from crawling.basics.declare import Results, results
from crawling.population.adcom import adcom, attacks_per_prey, log_unattacked
from crawling.population.chcom import capacity, chcom
from crawling.population.parameters import System
from crawling.population.prep import child
from crawling.population.starve import survivors

RESULTS = (
    *results(
        "ATTACKS",
        "TANO, P, TAG, DISC, AK and the functional response",
        ("TANHA", "/m²", "prey attacked in a generation"),
        ("ANA", "/m²", "attacks in a generation, repeats included"),
        ("FRNA", "", "attacks per predator"),
        ("FRNHA", "", "prey attacked per predator"),
        ("PRNHA", "%", "share of the prey attacked"),
        ("TANOX", "/m²", "prey density before the attacks"),
        ("T", "days", "length of ADCOM's last step"),
        ("SUMTR", "days", "time before that step"),
        ("SUMT", "days", "time at the end of that step"),
        ("BUC", "/m²", "prey attacked in that step"),
    ),
    *results(
        "ATTACKS",
        "HDIE, DEBTMX and the predator's hunger",
        ("DEBT", "g·day", "food debt at the end of the generation"),
        ("PLEFT", "/m²", "predators that have not starved"),
    ),
    *results(
        "PROGENY",
        "SPR, CAPA, SCRA and the attacks",
        ("PROG", "/m²", "predator progeny that become adults"),
        ("CAP", "", "progeny that one host supports"),
        ("ALPH", "", "progeny that a crowded host loses to scramble"),
        ("FO", "", "share of hosts with no egg"),
        ("FX", "", "share of hosts with as many eggs as they support"),
        ("FXO", "", "share of hosts with one egg fewer"),
    ),
    *results(
        "PROGENY",
        "REPRO, PRATE, XMIN, OPTNO, MAXCH and DIAP",
        ("CHILD", "", "progeny per adult prey"),
        ("TOTCH", "/m²", "prey progeny in a generation"),
        ("DICHT", "/m²", "prey progeny that enter diapause"),
        ("OPT", "/m²", "OPTNO − XMIN"),
    ),
)

ALIASES = {"ANHA": "TANHA", "ALPE": "ALPH", "B": "CAP"}


def details(system: System, tano: float, p: float) -> Results:
    """Results of one season from these densities, and of the prey's breeding after it."""
    c, r, response = system.competition, system.reproduction, system.response
    prey, predators = np.array([tano]), np.array([p])
    attacks = adcom(c, response, prey, predators)
    ana, tanha, left, debt, days, buc = (float(each[0]) for each in attacks)
    cap = float(capacity(c, response, prey)[0])
    values: Results = {
        "TANHA": tanha,
        "ANA": ana,
        "TANOX": tano,
        "T": days,
        "SUMTR": c.TAG - days,
        "SUMT": c.TAG,
        "BUC": buc,
        "DEBT": debt,
        "PLEFT": float(survivors(c, predators, attacks.DEBT)[0]),
        "PROG": float(chcom(c, response, prey, attacks)[0]),
        "CAP": cap,
        "ALPH": c.SCRA * cap,
    }
    # A ratio of 0 to 0 has no value. Calling it 0 would put a false hump in its curve.
    if p:
        values |= {"FRNA": ana / p, "FRNHA": tanha / p}
    if tano:
        values |= {"PRNHA": 100 * (tanha / tano), "FO": left / tano}
    if tano and c.DISC <= 0:
        mean = attacks_per_prey(attacks.ANA, prey)
        values["FXO"], values["FX"] = _last_terms(
            c.AK, float(mean[0]), float(log_unattacked(c, mean)[0]), math.floor(cap)
        )
    each = float(child(r, attacks.left)[0])
    return values | {
        "CHILD": each,
        "TOTCH": left * each,
        "DICHT": r.DIAP * left * each,
        "OPT": r.OPTNO - r.XMIN,
    }


def _last_terms(ak: float, mean: float, log_zero: float, eggs: int) -> tuple[float, float]:
    """P(eggs − 1) and P(eggs), where the recurrence of eq. 33 ends."""

    def term(x: int) -> float:
        if x <= 0 or mean == 0:
            return math.exp(log_zero) if x == 0 else 0.0
        log_term = log_zero + x * math.log(mean) - math.lgamma(x + 1)
        if ak <= 1e10:
            log_term += math.lgamma(ak + x) - math.lgamma(ak) - x * math.log(ak + mean)
        return math.exp(min(log_term, 0))

    return term(eggs - 1), term(eggs)
