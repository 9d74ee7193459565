"""What a fit did and did not measure."""

from crawling.basics.declare import Value
from crawling.basics.text import exactly, listed
from crawling.tasks.cautions import span_of
from crawling.tasks.fit.hand_over import HandOver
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
    where = f"at {span_of(found.densities)} prey per m²"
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
