"""What FIT says of its trends, of a ceiling that may pass for a sigmoid, and of poles."""

from crawling.basics.text import listed, rounded
from crawling.fitting.candidate import Scale, Slope
from crawling.fitting.confounding import RivalTest
from crawling.fitting.derived import turns
from crawling.fitting.groups import Group
from crawling.fitting.ranking import TOSS_UP
from crawling.fitting.shapes import CappedRival, Pole
from crawling.fitting.significance import SIGNIFICANT, Test
from crawling.fitting.study import Study
from crawling.fitting.trends import Trend, trends_of
from crawling.tasks.layout import Caution, Paragraph
from crawling.trials.keys import key_text
from crawling.trials.words import words_of

MOST_OPTIMA = 3  # groups whose optima the conclusion gives; the table has them all
TOO_HOT = 55  # °C; hardly any predator feeds above it


def p_text(p: float) -> str:
    return "< 1e-300" if p < 1e-300 else rounded(p, 3 if p >= 0.001 else 2)


def statistic_text(test: Test) -> str:
    statistic = f"χ² {test.statistic:.4g}, {test.freedom:.3g} df"
    if test.spare < float("inf"):
        statistic = f"F {test.statistic:.4g}, {test.freedom:.3g} and {test.spare:.0f} df"
    return f"{statistic}, p {p_text(test.p)}"


def hump_key(trend: Trend) -> str:
    return key_text("SLOPE", f"{trend.target}~hump({trend.column})")


def rival_keys(test: RivalTest, study: Study) -> str:
    """Those that let the rival follow the column too."""
    rival = test.rival
    keys = " ".join(key_text("SLOPE", term.label) for term in rival.terms)
    if rival.is_hump:
        return hump_key(rival)
    return f"CONTROLS=USE {keys}" if rival.is_of_prey and not study.candidate.deaths else keys


def trend_meanings(study: Study) -> list[str]:
    """How to read the coefficients of each trend."""
    sentences = []
    for trend in trends_of(study.candidate):
        if trend.is_hump:
            sentences.append(f"ln {trend.target} is a parabola in {trend.column}.")
        else:
            sentences += [f"{term.label} is {_meaning(term)}." for term in trend.terms]
    return sentences


def trend_centres(study: Study) -> list[str]:
    """Where on its trend each variable is given."""
    targets: dict[str, list[str]] = {}
    for trend in trends_of(study.candidate):
        place = f"{trend.column} = {rounded(trend.terms[0].centre)}"
        targets.setdefault(place, []).append(trend.target)
    return [
        f"{listed(names)} {'are' if names[1:] else 'is'} given at {place}."
        for place, names in targets.items()
    ]


def _meaning(slope: Slope) -> str:
    if slope.squared:
        return f"the bend in ln {slope.target}"
    match slope.scale:
        case Scale.PLAIN:
            return f"the change in ln {slope.target} for each unit of {slope.column}"
        case Scale.LOG:
            return f"the power of {slope.column} in {slope.target}"
        case Scale.ARRHENIUS:
            return f"the activation energy of {slope.target}, with {slope.column} in °C"


def trend_findings(study: Study) -> list[str]:
    """A sentence for each finding, with the groups that it holds for if they are not all alike."""
    sentences = []
    bends = {each.trend: each for each in study.curvatures}
    for trend in trends_of(study.candidate):
        bend = bends.get(trend)
        if instead := _beside_rivals(trend, study):
            sentences += instead
            continue
        if bend and bend in study.clear_bends:  # so its one slope says little
            sentences.append(f"{trend.target} changes with {trend.column} along a curve.")
            continue
        groups_with: dict[str, list[str]] = {}
        for group in study.groups:
            for finding in _findings(trend, group, with_place=len(study.groups) <= MOST_OPTIMA):
                groups_with.setdefault(finding, []).append(group.name)
        for finding, names in groups_with.items():
            where = "" if len(names) == len(study.groups) else f" for {'; '.join(names)}"
            sentences.append(f"{finding}{where}.")
        if bend and bend.test.p < SIGNIFICANT:
            sentences.append(f"That trend may be curved (p {p_text(bend.test.p)}).")
    return sentences


def _beside_rivals(trend: Trend, study: Study) -> list[str]:
    """What replaces a trend's own findings, if another variable could account for them."""
    target, column = trend.target, trend.column
    for test in (each for each in study.rival_tests if each.trend == trend):
        p, survives = p_text(test.of_trend.p), test.of_trend.p < SIGNIFICANT
        finding = f"the data do not show that {target} changes with {column} (p {p})"
        if survives:
            finding = f"{target} changes with {column} as well (p {p})"
        # A clear bend is a change with the column, even where no straight trend shows.
        is_bent = any(bend.trend == trend for bend in study.clear_bends)
        is_claimed = test.rival.is_of_prey or any(
            group.term(term.label).sign for group in study.groups for term in trend.terms
        )
        if test.rival_follows or (is_claimed and not (survives or is_bent)):
            return [f"With {test.rival.target} free to follow {column} too, {finding}."]
    return []


def _changes(trend: Trend) -> str:
    names = {"DEATHS": "The prey's own death rate", "GROWTH": "The prey's own growth rate"}
    return f"{names.get(trend.target, trend.target)} changes with {trend.column}"


def _findings(trend: Trend, group: Group, *, with_place: bool) -> list[str]:
    target, column = trend.target, trend.column
    turn = next((each for each in turns(group) if each.trend == trend), None)
    if turn and turn.is_clear and turn.is_bracketed:
        top = "peaks" if turn.is_peak else "is least"
        if with_place:
            return [f"{target} {top} at {column} = {rounded(turn.place.value, 4)}"]
        return [f"{target} {top} within the range of {column}"]
    no_optimum = f"The trials do not locate an optimum of {target}"
    if turn and turn.is_clear:
        return [f"{target} changes with {column} along a curve", no_optimum]
    if not (turn or trend.is_straight):  # its terms mean little one by one
        return []
    # A slope multiplies, so it takes a GROWTH that is negative the other way.
    sign = group.term(trend.terms[0].label).sign * (-1 if group.term(target).estimate < 0 else 1)
    direction = {
        1: f"{target} rises with {column}",
        -1: f"{target} falls as {column} rises",
        0: f"The data do not show that {target} changes with {column}",
    }[sign]
    return [direction, no_optimum] if turn else [direction]


def shape_checks(study: Study) -> list[Paragraph]:
    """Each is a caution if it casts doubt on the fit, and otherwise a detail."""
    report: list[Paragraph] = [Caution(_pole(pole)) for pole in study.poles]
    for bend in study.curvatures:
        trend, test = bend.trend, statistic_text(bend.test)
        if bend in study.clear_bends:
            report.append(
                Caution(
                    f"The trend of {trend.target} with {trend.column} is curved ({test}), so one "
                    f"slope does not describe it. Give {hump_key(trend)} in its place."
                )
            )
        else:
            report.append(f"Test for curvature in {trend.label}: {test}.")
    for check in study.rival_tests:
        if check.rival_follows:
            credit = f"{_changes(check.rival)}, and this fit credits that to {check.trend.target}."
            report.append(Caution(f"{credit} Add {rival_keys(check, study)}."))
        report.append(
            f"Test for {check.rival.label}: {statistic_text(check.of_rival)}. Beside it, test for "
            f"{check.trend.label}: {statistic_text(check.of_trend)}."
        )
    tested = [bend.trend for bend in study.curvatures]
    for trend in trends_of(study.candidate):
        if trend.is_straight and trend not in tested:
            report.append(f"These trials cannot test {trend.label} for curvature.")
        hottest = study.dataset.trials.covariates[trend.column].max()
        is_doubtful = hottest > TOO_HOT or {"f", "fahrenheit"} & set(words_of(trend.column))
        if is_doubtful and any(term.scale is Scale.ARRHENIUS for term in trend.terms):
            report.append(
                Caution(
                    f"{trend.column} reaches {rounded(hottest)}, and is read in °C. If it is in "
                    "°F, the activation energy is wrong."
                )
            )
    if study.capped:
        text = _capped(study.capped, study)
        report.append(Caution(text) if study.capped.undoes_the_sigmoid else text)
    return report


def _capped(rival: CappedRival, study: Study) -> str:
    best, fit = study.ranking.best.name, rival.model.fits[0]
    verdict = f"fits worse than {best}"
    if rival.gap < TOSS_UP:
        verdict = f"fits better than {best}" if rival.gap < -TOSS_UP else f"fits as well as {best}"
    facts = [f"log-likelihood {rival.model.loglik:.3f}", f"Δ{rival.criterion} {rival.gap:.2f}"]
    if not study.dataset.by:
        values = fit.problem.of_group(fit.z, 0)
        facts[:0] = [f"{name} {rounded(values[name], 5)}" for name in ("SA", "AMAX")]
    return f"A line with a ceiling, MODEL=CAPPED, {verdict} ({', '.join(facts)})."


def _pole(pole: Pole) -> str:
    where = f"For {pole.group}, the" if pole.group else "The"
    found = (
        f"{where} fit ends on a pole of the formula: a divisor is about 0 near "
        f"{rounded(pole.density, 4)} prey /m², so the estimates and their errors mean little."
    )
    if not pole.negative:
        return found
    bounds = key_text("BOUNDS", ",".join(f"{name}>=0" for name in pole.negative))
    return f"{found} {bounds} keeps {listed(list(pole.negative))} from going below 0."
