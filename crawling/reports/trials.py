"""How a file of trials was read, and what in it needs a second look."""

from crawling.basics.text import counted, listed, printable, rounded
from crawling.trials.cautions import Caution, Doubt
from crawling.trials.dataset import Basis, Dataset, Omission

_OMISSIONS = {
    Omission.SUMMARY: "skipped as a total or a mean",
    Omission.WHERE: "left out by WHERE",
    Omission.GAP: "skipped for NA or an empty cell",
    Omission.CONTROL: "set aside as controls with no prey, predator or time",
}
_UNIT_NOTES = {
    Basis.KEY: "",
    Basis.HEADING: ", as its heading says",
    Basis.DEFAULT: "; UNIT=h or UNIT=min changes that",
    Basis.NO_TIME: ", as no TIME= was given",
}


def account(dataset: Dataset, controls_used: bool = False) -> str:
    """The rows and columns that were used, as one paragraph."""
    facts, trials = dataset.account, dataset.trials
    rows = [f"{counted(trials.eaten.size, 'row')} used"]
    rows += [f"{count:,} {_OMISSIONS[why]}" for why, count in facts.omitted.items() if count]
    if trials.replaced:
        design = "Prey replaced (Poisson counts)."
    else:
        design = "Prey not replaced (binomial counts)."
    sentences = [
        f"{dataset.source.name} ({dataset.sheet.form}): {', '.join(rows)}.",
        f"Prey offered: {_origin(dataset, 'PREY')}.",
        f"Eaten: {_origin(dataset, 'EATEN')}.",
        f"Time: {_origin(dataset, 'TIME')} ({facts.unit}{_UNIT_NOTES[facts.unit_basis]}).",
        f"Predators: {_origin(dataset, 'PRED')}.",
        f"Arena: {_origin(dataset, 'ARENA')} m².",
        design,
    ]
    return printable(" ".join(sentences))


def _origin(dataset: Dataset, role: str) -> str:
    if role not in dataset.account.places:
        return f"those offered less {_origin(dataset, 'ALIVE')}"
    place = dataset.account.places[role]
    return rounded(place) if isinstance(place, float) else f"column {dataset.sheet.header[place]}"


def cautions(dataset: Dataset, controls_used: bool = False) -> list[str]:
    """A sentence for each caution."""
    return [
        _sentence(each)
        for each in dataset.cautions
        if not (controls_used and each.doubt is Doubt.CONTROL_LOSSES)
    ]


def _sentence(caution: Caution) -> str:
    names = list(caution.names)
    match caution.doubt:
        case Doubt.PREY_AS_DENSITY:
            return f"{names[0]} is read as the number of prey offered, and not as a density."
        case Doubt.EATEN_AS_SURVIVORS:
            return f"{names[0]} is read as prey eaten; for survivors use ALIVE=."
        case Doubt.UNUSED_TIME:
            return f"If {listed(names, 'or')} is the length of a trial, name it with TIME=."
        case Doubt.OTHER_SHEETS:
            return f"Other sheets hold trials too ({listed(names)}); SHEET= chooses one."
        case Doubt.FRACTIONS:
            return "Some counts are not whole numbers, so the likelihood is only approximate."
        case Doubt.CONTROL_LOSSES:
            return (
                f"Prey were lost in {counted(caution.count, 'control')}; "
                "the fit does not correct for such losses."
            )
