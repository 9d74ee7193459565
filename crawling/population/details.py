"""The working variables of ADCOM, STARVE, CHCOM and PREP at one point, as DISPLAY shows them."""

import math

import numpy as np

from crawling.basics.declare import Results, results
from crawling.population.adcom import adcom
from crawling.population.chcom import POISSON_AK, capacity, chcom
from crawling.population.dispersion import attacks_per_prey, log_unattacked
from crawling.population.parameters import Competition, System
from crawling.population.prep import child, crowding
from crawling.population.refuge import exposed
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
        "the attacks and the inputs of the group REPRODUCTION",
        ("CHILD", "", "progeny per adult prey"),
        ("TOTCH", "/m²", "prey progeny in a generation"),
        ("DICHT", "/m²", "prey progeny that enter diapause"),
        ("OPT", "/m²", "OPTNO − XMIN"),
    ),
)

ALIASES = {"ANHA": "TANHA", "ALPE": "ALPH", "B": "CAP"}


def details(system: System, tano: float, predators: float) -> Results:
    """Results of one season from these densities, and of the prey's breeding after it."""
    competition, reproduction, response = system.competition, system.reproduction, system.response
    prey, hunters = np.array([tano]), np.array([predators])
    attacks = adcom(competition, response, prey, hunters)
    ana, tanha, left = attacks.ANA.item(), attacks.TANHA.item(), attacks.left.item()
    at_risk = exposed(competition, prey)
    cap = capacity(competition, response, at_risk, hunters).item()
    values: Results = {
        "TANHA": tanha,
        "ANA": ana,
        "TANOX": tano,
        "T": attacks.T.item(),
        "SUMTR": competition.TAG - attacks.T.item(),
        "SUMT": competition.TAG,
        "BUC": attacks.BUC.item(),
        "DEBT": attacks.DEBT.item(),
        "PLEFT": survivors(competition, hunters, attacks.DEBT).item(),
        "PROG": chcom(competition, response, prey, attacks).item(),
        "CAP": cap,
        "ALPH": competition.SCRA * cap,
    }
    # A ratio of 0 to 0 has no value. Calling it 0 would put a false hump in its curve.
    if predators:
        values |= {"FRNA": ana / predators, "FRNHA": tanha / predators}
    if tano:
        values |= {"PRNHA": 100 * (tanha / tano), "FO": left / tano}
    if tano and competition.DISC <= 0:  # the last two terms of eq. 33's recurrence
        mean_eggs = attacks_per_prey(attacks.ANA, at_risk).item()
        share_at_risk = at_risk.item() / tano
        for name, eggs in (("FXO", math.floor(cap) - 1), ("FX", math.floor(cap))):
            safe = 1 - share_at_risk if eggs == 0 else 0
            values[name] = safe + share_at_risk * _share_with(competition, mean_eggs, eggs)
    progeny = child(reproduction, crowding(reproduction, prey, attacks.left)).item()
    return values | {
        "CHILD": progeny,
        "TOTCH": left * progeny,
        "DICHT": reproduction.DIAP * left * progeny,
        "OPT": reproduction.OPTNO - reproduction.XMIN,
    }


def _share_with(competition: Competition, mean: float, eggs: int) -> float:
    """P(eggs): the share of the hosts that hold so many eggs."""
    ak = competition.AK
    log_none = log_unattacked(competition, np.array([mean])).item()
    if eggs == 0:
        return math.exp(log_none)
    if eggs < 0 or mean == 0:
        return 0.0
    log_share = log_none + eggs * math.log(mean) - math.lgamma(eggs + 1)
    if ak <= POISSON_AK:
        log_share += math.lgamma(ak + eggs) - math.lgamma(ak) - eggs * math.log(ak + mean)
    return math.exp(min(log_share, 0))
