"""What a fit did and did not measure, and the cautions that go with answers that rest on it."""

from crawling.analysis.trial_scale import Outside, Span
from crawling.basics.declare import Value
from crawling.basics.text import exactly, listed, rounded
from crawling.jobs.hand_over import Cautions, HandOver
from crawling.reports.layout import Lines, Paragraph

MOST_NAMED = 4  # of the inputs that a fit held fixed


def hand_over_report(found: HandOver) -> list[Paragraph]:
    report: list[Paragraph] = [f"{_measured(found)} {_not_measured(found)}"]
    if found.rescaled:
        report.append("These put the populations on the scale of the trials, and are guesses too:")
        report.append(Lines([_set_line(name, value) for name, value in found.rescaled.items()]))
    if found.has_resamples:
        report.append("Then give each guess a range with UNCERTAIN, and use RISK FIT.")
    return report


def _measured(found: HandOver) -> str:
    where = f"at {_span(found.densities)} prey per m²"
    if not found.measured:
        return f"The trials, {where}, pin down none of the values."
    return f"Measured, {where}: {listed(list(found.measured))}."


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
        met = f"{_span(outside.met)} {species} per m²"
        return f"Caution: this rests on feeding at {met}, which goes outside {tried}."
    sides = {"below": outside.below, "above": outside.above}
    where = listed([side for side, share in sides.items() if share], "or")
    return f"Caution: {_roughly(outside.either)} of the {many} go {where} {tried} {species} per m²."


def _roughly(share: float) -> str:
    if share == 1:
        return "all"
    if not 0.01 <= share <= 0.99:
        return "under 1%" if share < 0.01 else "over 99%"
    return f"{share:.0%}"


def _span(span: Span) -> str:
    low, high = (rounded(float(f"{end:.3g}")) for end in span)
    return low if low == high else f"{low} to {high}"
