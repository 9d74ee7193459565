"""A calibration in words: how good it is, the estimates, and what the counts cannot tell."""

import math

import numpy as np

from crawling.basics.text import counted, listed, printable, rounded
from crawling.calibration.calibrate import Calibration, Estimate
from crawling.calibration.doubts import Quality
from crawling.calibration.resampling import FEWEST
from crawling.common.block import Block
from crawling.counts.series import SPECIES
from crawling.dynamics.interface import PREDATORS
from crawling.tasks.calibrate.chart import NAMES, unit_of
from crawling.tasks.calibrate.job import Plan
from crawling.tasks.cautions import no_groups_fit
from crawling.tasks.clock_words import RUN_LENGTHS
from crawling.tasks.layout import Answer, Caution, Lines, Paragraph, aligned
from crawling.tasks.observed.report import account, reading_cautions

DIGITS = 4
MANY_FAILED = 0.25  # of the resamples


def calibration_report(plan: Plan, found: Calibration, block: Block) -> list[Paragraph]:
    """`block` holds the estimates."""
    return [
        Answer(account(plan.counts)),
        *map(Caution, reading_cautions(plan.counts, plan.block)),
        _verdict(found.quality),
        Answer(Lines(_table(found.estimates))),
        *_in_the_files_unit(plan, found),
        *map(Caution, _limits(plan, found, block)),
        *map(Caution, _zeros(plan)),
        Answer("All the scatter is taken as error of counting, and none as good or bad luck."),
        *_feeding(plan, found),
        *_method(plan, found),
    ]


def _verdict(quality: Quality) -> Paragraph:
    share = f"{math.floor(100 * quality.explained)}% of the variation in the log counts"
    if not quality.is_poor:
        return Answer(f"The fitted path explains {share}.")
    sentences = ["The fit is poor."]
    sentences.append(f"It explains {'only ' if quality.explains_little else ''}{share}.")
    if quality.has_runs:
        sentences.append(
            f"The counts stay on one side of the path for long stretches ({quality.runs} runs, "
            f"where chance gives about {quality.runs_expected:.0f})."
        )
    return Caution(" ".join([*sentences, "Do not rely on the estimates or their intervals."]))


def _table(estimates: tuple[Estimate, ...]) -> list[str]:
    has_intervals = any(not math.isnan(each.interval[0]) for each in estimates)
    rows = [["", "unit", "estimate", "95% interval" if has_intervals else ""]]
    for each in estimates:
        ends = " to ".join(rounded(end, DIGITS) for end in each.interval)
        if math.isnan(each.interval[0]):
            ends = "none" if has_intervals else ""
        rows.append([each.label, unit_of(each.label), rounded(each.value, DIGITS), ends])
    return ["  " + line for line in aligned(rows, word_columns=2)]


def _in_the_files_unit(plan: Plan, found: Calibration) -> list[Paragraph]:
    days = plan.counts.steps_in_unit(plan.problem.clock)
    rates = [
        f"{each.label} {rounded(each.value * days, DIGITS)}"
        for each in found.estimates
        if unit_of(each.label).endswith("/day")
    ]
    if days == 1 or not rates:
        return []
    return [Answer(f"Per {plan.counts.unit}, the rates are {listed(rates)}.")]


def _limits(plan: Plan, found: Calibration, block: Block) -> list[str]:
    """What the counts cannot tell, and why any intervals are missing or too narrow."""
    lines = [
        printable(
            f"{listed(list(labels))} only act together in these counts, "
            "so they have no interval. Other values fit as well."
        )
        for labels in found.unidentified
        if len(labels) > 1
    ]
    if alone := [labels[0] for labels in found.unidentified if len(labels) == 1]:
        have = "they have" if len(alone) > 1 else "it has"
        lines.append(
            printable(f"These counts do not pin down {listed(alone)}, so {have} no interval.")
        )
    boot = plan.method.boot
    if found.is_chaotic:
        lines.append(
            "The fitted model is chaotic. Very different values may follow the counts as well, so "
            "there are no intervals."
        )
    elif 0 < boot < FEWEST:
        lines.append(f"Intervals need BOOT={FEWEST} or more.")
    elif found.settled < (1 - MANY_FAILED) * boot:
        effect = (
            "there are no intervals"
            if found.resamples < FEWEST
            else "the intervals may be too narrow"
        )
        lines.append(
            f"{boot - found.settled} of the {boot} resamples did not converge, so {effect}."
        )
    if found.quality.may_have_runs and not found.quality.is_poor and found.resamples >= FEWEST:
        lines.append(
            "Successive counts tend to err the same way, so the intervals may be too narrow."
        )
    if plan.fit and boot and not found.draws.keys() & set(plan.held):
        lines.append(
            "The fit of the trials has no resamples, so its doubt is not in the intervals."
        )
    if plan.block.group_fits:
        lines.append(no_groups_fit(plan.block))
    if _dips_to_extinction(found, block):
        lines.append("The path dips below EXTNCT, so RUN 5 will end it there; lower EXTNCT.")
    if block.setup().system.noise.is_on:
        lines.append("The fitted path leaves out NOISE and PNOISE.")
    return lines


def _dips_to_extinction(found: Calibration, block: Block) -> bool:
    main = found.problem.main_series
    present = [start.species for start in found.problem.starts if start.series == main]
    return bool((found.path.densities[:, present, main] < block.inputs["EXTNCT"]).any())


def _zeros(plan: Plan) -> list[str]:
    problem, lines = plan.problem, []
    for species in SPECIES:
        zeros = np.count_nonzero(problem.points.count[problem.points.species == species] == 0)
        if zeros:
            lines.append(
                f"The {NAMES[species]} have {counted(int(zeros), 'zero')}. A zero is taken as "
                f"some count below {rounded(problem.limits[species])}, the least that was seen."
            )
        absent = [each.name for each in plan.counts.series if _is_absent(each.counts[:, species])]
        if absent:
            where = f" in {listed(absent)}" if len(plan.counts.series) > 1 else ""
            lines.append(
                printable(f"The {NAMES[species]} are always 0{where}, and are taken to be absent.")
            )
    return lines


def _is_absent(counts: np.ndarray) -> bool:
    known = counts[~np.isnan(counts)]
    return bool(known.size and not known.any())


def _feeding(plan: Plan, found: Calibration) -> list[Paragraph]:
    lines: list[Paragraph] = []
    if plan.fit:
        keep = "keep their values" if len(plan.held) > 1 else "keeps its value"
        line = f"{listed(list(plan.held))} {keep} from {printable(plan.fit.source)}."
        if found.resamples and found.draws.keys() & set(plan.held):
            line += " The intervals include the doubt in that fit."
        lines.append(Answer(line))
    elif found.resamples:
        lines.append(Answer("The inputs that are not FREE are taken as exact."))
    if PREDATORS not in plan.counts.counted:
        if plan.block.inputs["P"]:
            line = "The predators were not counted, and are inferred; SET P = 0 if there were none."
        else:
            line = "The predators were not counted, and with P = 0 there are taken to be none."
        lines.append(Answer(line))
    return lines


def _method(plan: Plan, found: Calibration) -> list[Paragraph]:
    problem = plan.problem
    sds = [f"{rounded(sd, DIGITS)} for the {NAMES[species]}" for species, sd in found.sds.items()]
    lines: list[Paragraph] = [
        f"Errors are lognormal. The SD of the logarithms is {listed(sds)}. "
        f"LOGLIK = {found.loglik:.4f}, AICC = {found.aicc:.2f}."
    ]
    if found.resamples >= FEWEST:
        lines.append(
            f"The intervals and the band are from {found.resamples:,} parametric resamples."
        )
    name = printable(plan.counts.series[problem.main_series].name)
    start = f" TANO and P are those of {name}." if problem.series > 1 else ""
    length = RUN_LENGTHS[problem.clock]
    lines.append(
        f"The estimates are now in the common block.{start} Once you SET {length} = "
        f"{rounded(problem.points.time.max())}, RUN 5 repeats the path."
        + (" RISK FIT draws from the resamples." if found.resamples else "")
    )
    return lines
