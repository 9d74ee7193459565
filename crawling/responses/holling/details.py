"""The memorandum's working variables for the steady cycle, as DISPLAY shows them."""

import math

from crawling.basics.declare import Results, results
from crawling.responses.holling.cycle import Cycle, full_pause, last_helping
from crawling.responses.holling.fnew import areas, growing_time
from crawling.responses.holling.fr import fr
from crawling.responses.holling.getts import catch_area
from crawling.responses.holling.predator import Hunt, Predator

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


def details(p: Predator, density: float) -> Results:
    hunt, cycle = fr(p, density)
    found = cycle.searching * math.exp(-p.AD * cycle.TS)
    caught = found * math.exp(-p.AD * cycle.TP)
    values: Results = {
        "HTP": hunt.HTP,
        "HTC": p.CAPT * hunt.HTP,
        "HTE": hunt.HTE,
        "TD": cycle.TD,
        "TS": cycle.TS,
        "T1": cycle.T1,
        "HO": p.HK - cycle.fed,
        "H1": p.HK - caught,
        "HTEMP": p.HK - found,
        "GUT": cycle.fed,
        "FOOD": 0.0 - found,
        "QA": p.QA,
    }
    if cycle.A:  # with no attack, there is no pursuit or meal to describe
        values |= {"TP": cycle.TP, "TSP": math.exp(-p.AM * cycle.TP), "DP": p.VP * cycle.TP}
        values |= {"TE": cycle.TE, "WE": p.W - cycle.WD, "WD": cycle.WD}
    return values | _field(hunt, cycle, found) | _hoard(hunt, cycle, caught)


def _field(hunt: Hunt, cycle: Cycle, found: float) -> Results:
    p = hunt.p
    rd1, rd2 = hunt.reach(cycle.searching), hunt.reach(found)
    g = catch_area(hunt, cycle.TP)
    tx = growing_time(hunt, cycle.searching)
    ts1 = 0.0 if p.IFLD <= 0 else cycle.TS if hunt.exact else min(cycle.TS, tx)
    values: Results = {
        "G": g,
        "AREA": math.pi * rd1 * rd1,
        "RD1": rd1,
        "RD2": rd2,
        "AREA1": rd1 * rd1,
        "AREA2": rd2 * rd2,
        "PO": rd2 * math.sqrt(math.pi / p.KA),
        "TX": tx,
        "TS1": ts1,
        "TS2": cycle.TS - ts1 if ts1 < cycle.TS else 0.0,
        "F2X": 2 * p.VR * hunt.reach(0.0),
    }
    if not cycle.A:
        return values
    f1, f2, f3 = math.pi * rd1 * rd1, 2 * p.VR * rd1 * cycle.TS, 0.0
    if p.IFLD > 0:
        gut = min(cycle.searching, hunt.keen)
        wait = math.log(cycle.searching / gut) / p.AD if gut else 0.0
        f1, f2, f3, _ = areas(hunt, gut, max(cycle.TS - wait, 0.0))
        s, u = math.sqrt(hunt.keen), math.sqrt(hunt.keen - gut)
        values["EZERO"] = 2 * u + s * (math.log(gut) - 2 * math.log(s + u)) if gut else -math.inf
    if cycle.TS > 0:
        below = 10.0 ** math.floor(math.log10(cycle.TS))
        values |= {"TMIN": below, "TMAX": 10 * below, "TTMAX": below if below < 1 else 10 * below}
    return values | {"F1": f1, "F2": f2, "F3": f3, "FNEW": f1 + f2 + f3 - g}


def _hoard(hunt: Hunt, cycle: Cycle, caught: float) -> Results:
    p = hunt.p
    if not cycle.A:
        return {}
    last = last_helping(hunt, caught) if p.NWST > 0 else p.W
    return {"TD1": full_pause(hunt), "W1": last, "TEL": p.AKE * (p.W - last)}
