"""What a fit did and did not measure, and the cautions that go with answers that rest on it."""

from crawling.analysis.trial_scale import Outside, Span
from crawling.basics.declare import Value
from crawling.basics.text import exactly, listed, rounded
from crawling.tasks.fit.hand_over import Cautions, HandOver
from crawling.tasks.layout import Lines, Paragraph

MOST_NAMED = 4  # of the inputs that a fit held fixed


def hand_over_report(found: HandOver) -> list[Paragraph]:
    report: list[Paragraph] = [f"{_measured(found)} {_not_measured(found)}"]
    if found.rescaled:
        report.append("These put the prey on the scale of the trials, and are guesses too:")
        report.append(Lines([_set_line(name, value) for name, value in found.rescaled.items()]))
        if not found.rescaled_lasts:
            report.append(
                "The two species did not last with any guess tried; MAP can look further."
            )
    if found.has_resamples:
        report.append("Then give each guess a range with UNCERTAIN, and use RISK FIT.")
    return report


def _measured(found: HandOver) -> str:
    where = f"at {_span(found.densities)} prey per m²"
    if not found.measured:
        return f"The trials, {where}, pin down none of the values."
    names = [
        f"{name} (extrapolated)" if name in found.extrapolated else name for name in found.measured
    ]
    return f"Measured, {where}: {listed(names)}."


def _not_measured(found: HandOver) -> str:
    feeding = list(found.unidentified)
    if len(found.held) > MOST_NAMED:
        feeding.append("the model's other inputs")
    else:
        feeding += found.held
    growth = f"the prey's growth ({', '.join(found.growth)})"
    others = listed([*feeding, growth, "SPR", "TAG", "AK", "the starting TANO and P"])
    return f"Still illustrative, unless you have set them: {others}."


def _set_line(name: str, value: Value) -> str:
    typed = " ".join(map(exactly, value)) if isinstance(value, tuple) else exactly(value)
    return f"  SET {name} = {typed}"


def caution_lines(found: Cautions) -> list[str]:
    """A line for each way in which an answer goes beyond the trials."""
    lines = []
    for species, outside in (("prey", found.prey), ("predators", found.predators)):
        if outside:
            lines.append(_outside(outside, species, found.many))
    if found.toss_up:
        best, *others = found.toss_up
        verb = "fit" if len(others) > 1 else "fits"
        lines.append(
            f"Caution: {best} was a toss-up, as {listed(others)} {verb} about as well; "
            "RISK FIT weighs them all."
        )
    return lines


def _outside(outside: Outside, species: str, many: str) -> str:
    tried = f"the trials' {_span(outside.tried)}"
    if not many:
        return (
            f"Caution: this rests on feeding {_beyond(outside)} {species} per m², outside {tried}."
        )
    sides = {"below": outside.below, "above": outside.above}
    where = listed([side for side, share in sides.items() if share], "or")
    return f"Caution: {_roughly(outside.either)} of the {many} go {where} {tried} {species} per m²."


def _beyond(outside: Outside) -> str:
    """The part of one history's densities that the trials did not have."""
    lowest, highest = outside.met
    if highest < outside.tried[0] or lowest > outside.tried[1]:
        return f"at {_span(outside.met)}"
    ends = []
    if outside.below:
        ends.append(f"down to {_density(lowest)}")
    if outside.above:
        ends.append(f"up to {_density(highest)}")
    return listed(ends)


def _density(density: float) -> str:
    return rounded(float(f"{density:.3g}"))


def _roughly(share: float) -> str:
    if share == 1:
        return "all"
    return "over 99%" if share > 0.99 else f"{share:.0%}"


def _span(span: Span) -> str:
    low, high = map(_density, span)
    return low if low == high else f"{low} to {high}"
