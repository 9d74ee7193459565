"""The memorandum's working variables for the steady cycle, as DISPLAY shows them."""

import math

from crawling.basics.declare import Results, results
from crawling.responses.holling.catch_area import catch_area
from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.cycle import Cycle
from crawling.responses.holling.eating import full_pause, last_helping
from crawling.responses.holling.fnew import areas, growing_time
from crawling.responses.holling.fr import fr
from crawling.responses.holling.predator import Predator

RESULTS = (
    *results(
        "THRESHOLDS",
        "HOPT, L, LOPT, MYOP, CAPT, EAT and LEARN",
        ("HTP", "g", "hunger needed to pursue"),
        ("HTC", "g", "hunger needed to capture"),
        ("HTE", "g", "hunger needed to eat, and so to start a search"),
    ),
    *results(
        "CYCLE",
        "HINIT, TANO and the groups HUNGER, SEARCH, PURSUIT and EATING",
        ("TD", "h", "digestive pause"),
        ("TS", "h", "search time"),
        ("TP", "h", "pursuit time"),
        ("TE", "h", "eating time"),
        ("T1", "h", "length of the whole cycle"),
        ("HO", "g", "hunger at the end of a meal"),
        ("H1", "g", "hunger at the end of the pursuit"),
        ("HTEMP", "g", "hunger at the end of the search"),
        ("GUT", "g", "food in the gut after a meal, HK − HO"),
        ("TSP", "", "share of pursuits that succeed"),
        ("DP", "m", "distance pursued"),
        ("WE", "g", "weight eaten of one prey"),
        ("WD", "g", "weight discarded of one prey"),
    ),
    *results(
        "FIELD",
        "KA, HONP, L and EYE",
        ("QA", "m/√g", "reactive distance per root gram of hunger above HTP"),
    ),
    *results(
        "FIELD",
        "TANO and the groups HUNGER, SEARCH and PURSUIT",
        ("G", "m²", "area that holds one catchable prey"),
        ("AREA", "m²", "reactive field at the start of the search"),
        ("RD1", "m", "reactive distance at the start of the search"),
        ("RD2", "m", "reactive distance at the end of the search"),
        ("AREA1", "m²", "RD1 squared"),
        ("AREA2", "m²", "RD2 squared"),
        ("PO", "m", "scale of the field at the end of the search: its area is KA·PO²"),
        ("TX", "h", "time from the start of the search until hunger is 99% of HK"),
        ("TS1", "h", "part of TS in which the field is not yet constant"),
        ("TS2", "h", "part of TS in which the field is constant"),
        ("F1", "m²", "the two semicircles of the area swept"),
        ("F2", "m²", "area swept by the constant field"),
        ("F3", "m²", "area swept by the growing field"),
        ("F2X", "m²/h", "rate at which the widest field sweeps"),
        ("FNEW", "m²", "F1 + F2 + F3 − G"),
        ("EZERO", "√g", "the term for T = 0 inside the braces of eq. 19"),
        ("FOOD", "g", "minus the food left in the gut at the end of the search"),
        ("TMIN", "h", "power of ten just below TS"),
        ("TMAX", "h", "power of ten just above TS"),
        ("TTMAX", "h", "last power of ten tried, starting from 1"),
    ),
    *results(
        "CYCLE",
        "W, NWST, AKE and the group HUNGER",
        ("TD1", "h", "pause between two helpings of a hoard"),
        ("TEL", "h", "time spent on all the helpings of a hoard but the last"),
        ("W1", "g", "weight of the prey, or of the last helping of a hoard"),
    ),
)

# Names that the memorandum uses for a quantity which already has one
ALIASES = {"TP1": "TP", "SP1": "TSP", "RD": "RD2", "RM": "RD2", "H": "HTEMP"}


def details(predator: Predator, density: float) -> Results:
    """The values of RESULTS for the steady cycle at a prey density (per m²)."""
    return cycle_details(*fr(predator, density))


def cycle_details(conditions: Conditions, cycle: Cycle) -> Results:
    """The values of RESULTS for any one cycle."""
    predator = conditions.predator
    gut_after_search = predator.gut_after(cycle.gut_at_search, cycle.TS)
    gut_after_pursuit = predator.gut_after(gut_after_search, cycle.TP)
    values: Results = {
        "HTP": conditions.HTP,
        "HTC": conditions.HTC,
        "HTE": conditions.HTE,
        "TD": cycle.TD,
        "TS": cycle.TS,
        "T1": cycle.T1,
        "HO": predator.HK - cycle.GUT,
        "H1": predator.HK - gut_after_pursuit,
        "HTEMP": predator.HK - gut_after_search,
        "GUT": cycle.GUT,
        "FOOD": 0.0 - gut_after_search,  # a bare minus would show an empty gut as -0
        "QA": predator.QA,
    }
    values |= _field(conditions, cycle, gut_after_search)
    if not cycle.A:  # with no attack, there is no pursuit or meal to describe
        return values
    return (
        values
        | _area_swept(conditions, cycle)
        | _powers_of_ten_around(cycle.TS)
        | _pursuit_and_meal(conditions, cycle, gut_after_pursuit)
    )


def _field(conditions: Conditions, cycle: Cycle, gut_after_search: float) -> Results:
    """The reactive field at each end of the search."""
    predator = conditions.predator
    rd1 = conditions.reactive_distance(cycle.gut_at_search)
    rd2 = conditions.reactive_distance(gut_after_search)
    tx = growing_time(predator, cycle.gut_at_search)
    if predator.IFLD <= 0:
        ts1 = 0.0
    elif conditions.exact:
        ts1 = cycle.TS
    else:
        ts1 = min(cycle.TS, tx)
    return {
        "G": catch_area(conditions, cycle.TP),
        "AREA": math.pi * rd1 * rd1,
        "RD1": rd1,
        "RD2": rd2,
        "AREA1": rd1 * rd1,
        "AREA2": rd2 * rd2,
        "PO": rd2 * math.sqrt(math.pi / predator.KA),
        "TX": tx,
        "TS1": ts1,
        "TS2": cycle.TS - ts1 if ts1 < cycle.TS else 0.0,
        "F2X": 2 * predator.VR * conditions.reactive_distance(0.0),
    }


def _area_swept(conditions: Conditions, cycle: Cycle) -> Results:
    """The terms of FNEW at the end of the search."""
    predator = conditions.predator
    values: Results = {}
    if predator.IFLD <= 0:  # eq. 10
        f1 = math.pi * predator.REACT * predator.REACT
        f2, f3 = 2 * predator.VR * predator.REACT * cycle.TS, 0.0
    else:
        gut = min(cycle.gut_at_search, conditions.gut_at_HTP)
        wait_for_htp = math.log(cycle.gut_at_search / gut) / predator.AD if gut else 0.0
        f1, f2, f3, _ = areas(conditions, gut, max(cycle.TS - wait_for_htp, 0.0))
        values["EZERO"] = _ezero(conditions, gut)
    fnew = f1 + f2 + f3 - catch_area(conditions, cycle.TP)
    return values | {"F1": f1, "F2": f2, "F3": f3, "FNEW": fnew}


def _ezero(conditions: Conditions, gut: float) -> float:
    """The term for T = 0 in eq. 19 as printed, which our FNEW has no need of."""
    if not gut:
        return -math.inf
    root_most, root_start = math.sqrt(conditions.gut_at_HTP), math.sqrt(conditions.gut_at_HTP - gut)
    return 2 * root_start + root_most * (math.log(gut) - 2 * math.log(root_most + root_start))


def _powers_of_ten_around(ts: float) -> Results:
    """The bounds that step F of GETTS reaches."""
    if ts <= 0:
        return {}
    below = 10.0 ** math.floor(math.log10(ts))
    return {"TMIN": below, "TMAX": 10 * below, "TTMAX": below if below < 1 else 10 * below}


def _pursuit_and_meal(conditions: Conditions, cycle: Cycle, gut_after_pursuit: float) -> Results:
    predator = conditions.predator
    w1 = last_helping(conditions, gut_after_pursuit) if predator.NWST > 0 else predator.W
    return {
        "TP": cycle.TP,
        "TSP": math.exp(-predator.AM * cycle.TP),
        "DP": predator.VP * cycle.TP,
        "TE": cycle.TE,
        "WE": predator.W - cycle.WD,
        "WD": cycle.WD,
        "TD1": full_pause(conditions),
        "W1": w1,
        "TEL": predator.AKE * (predator.W - w1),
    }
