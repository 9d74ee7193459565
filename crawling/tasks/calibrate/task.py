"""CALIBRATE. Importing this loads SciPy, which is slow."""

import numpy as np

from crawling.basics.progress import Progress, no_progress, part_of
from crawling.calibration.calibrate import Calibration
from crawling.calibration.calibrate import calibrate as follow_counts
from crawling.calibration.problem import RAREST
from crawling.common.block import Block
from crawling.counts.read import command_of
from crawling.counts.series import Counts
from crawling.options import TRAJECTORY
from crawling.tasks.calibrate import chart, job, report
from crawling.tasks.calibrate.keys import Method
from crawling.tasks.cautions import cautioned
from crawling.tasks.densities_met import met_along
from crawling.tasks.methods.of_counts import calibration_methods
from crawling.tasks.outcome import Outcome
from crawling.tasks.runs.job import checked_setup
from crawling.tasks.steps import steps_after
from crawling.trials.keys import Pairs, record_from


def calibrate(
    block: Block, counts: Counts, pairs: Pairs, progress: Progress = no_progress
) -> Outcome[Calibration]:
    method = record_from(Method, pairs)
    plan = job.plan_calibration(block, counts, method)
    # With the defaults written in, a companion script does not depend on them.
    spelled = [(name, text) for name, text in pairs if name not in ("BOOT", "SEED")]
    spelled += [("BOOT", str(method.boot)), ("SEED", str(method.seed))]
    steps = steps_after(plan.fit, command_of("CALIBRATE", counts, spelled), plan.block)
    held = job.held_resamples(plan, part_of(progress, 0, 0))
    found = follow_counts(
        plan.problem, held=held, boot=method.boot, seed=method.seed, progress=progress
    )
    steps[-1].methods = calibration_methods(
        found, counts, plan.block, held=plan.held, seed=method.seed
    )
    calibrated = job.calibrated_block(plan, found, steps[-1])
    checked_setup(TRAJECTORY, calibrated)
    outcome = Outcome(
        found=found,
        block=calibrated,
        graph=chart.calibration_graph(plan, found, steps),
        report=report.calibration_report(plan, found, calibrated),
        warnings=plan.warnings,
    )
    # An absent species is held at RAREST, so that it has a logarithm.
    densities = np.where(found.path.densities > 2 * RAREST, found.path.densities, 0)
    prey, predators = densities.transpose(1, 0, 2).reshape(2, -1)
    return cautioned(outcome, lambda: met_along(prey, predators))
