"""The methods of a CALIBRATE, which its step keeps."""

from collections.abc import Sequence

from crawling.basics.text import counted, listed, rounded
from crawling.calibration.calibrate import Calibration
from crawling.common.block import Block
from crawling.common.units import in_terms_of, per_of
from crawling.counts.series import Counts
from crawling.tasks.methods import system


def calibration_methods(
    found: Calibration, counts: Counts, block: Block, *, held: Sequence[str], seed: int
) -> str:
    """`held` are the inputs that keep the values of a fit to trials."""
    labels, points = [each.label for each in found.estimates], found.problem.points
    free = [each.label for each in found.problem.free]
    series = f" in {len(counts.series)} series" if len(counts.series) > 1 else ""
    sentences = [
        f"A model of the populations was fitted to {counted(points.count.size, 'count')}{series} "
        f"({counts.file_name}).",
        *system.feeding(block, among_rivals=True, but=[*labels, "HINIT"]),
        *system.populations(system.in_general(block, free), but=labels),
        f"{listed([*free, 'the starting densities'])} were estimated by maximum "
        "likelihood, from many starting values, so that the path followed the counts.",
        "All the scatter was taken as lognormal error of counting, with an SD for each species.",
    ]
    if counts.area != 1:
        sentences.append(f"Each count was from {rounded(counts.area)} m², and was divided by that.")
    if (points.count == 0).any():
        sentences.append("A zero was censored, as a count below the least seen of its species.")
    if found.resamples:
        sentences.append(
            f"The 95% intervals and the band are percentiles of {found.resamples:,} parametric "
            f"bootstrap resamples (seed {seed})."
        )
    if found.resamples and (drawn := [label for label in held if label in found.draws]):
        sentences.append(f"Each took {listed(drawn)} from one resample of the feeding trials.")
    return in_terms_of(per_of(block.inputs), " ".join(sentences))
