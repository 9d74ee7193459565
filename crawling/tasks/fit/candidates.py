"""From FIT's keys to the candidates that are fitted. This is done before the file is read."""

import re
from collections.abc import Sequence
from dataclasses import replace

from crawling.basics.declare import Range
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import listed, number
from crawling.common.block import Block
from crawling.common.subscripts import Reference, label, position, reference, split_references
from crawling.common.values import is_switch, takes_words
from crawling.common.variables import ALIASES, OWNERS, VARIABLES, why_ignored
from crawling.fitting.candidate import STRENGTHS, Candidate, Free, Role, Scale, Slope
from crawling.responses import MODELS
from crawling.responses.holling.predator import Predator
from crawling.responses.holling.trial import check_predator
from crawling.tasks.fit.bounds import Bound, bounds_in
from crawling.tasks.fit.errors import check_keys, check_model, family_for
from crawling.tasks.fit.keys import STARVED, Method
from crawling.tasks.values import between_commas, read_value
from crawling.trials.reading import Reading

MOST_FREE = 8
MOST_SLOPES = 8
# The scale of each function that SLOPE may apply to its column
_SCALES = {"log": Scale.LOG, "ln": Scale.LOG, "arrhenius": Scale.ARRHENIUS, "hump": Scale.PLAIN}

# The keys without which these cannot be estimated
_NEEDS = {
    "CI": "INTERFERE=BEDDINGTON or INTERFERE=CROWLEY",
    "MI": "INTERFERE=HASSELL",
    "DEATHS": "CONTROLS=USE",
    "GROWTH": "CONTROLS=GROW",
    "RHO": "DISPERSION=FITTED with REPLACED=NO",
    "SIZE": "DISPERSION=FITTED with REPLACED=YES",
}


def candidates(block: Block, method: Method, reading: Reading) -> list[Candidate]:
    """Those that have every variable which SLOPE and SHARED name. The slopes have no centre yet."""
    if method.shared and not reading.by:
        raise CrawlingError("SHARED= holds variables equal across groups, so it needs BY=")
    check_keys(method, reading)
    found = [
        replace(
            _from_start(candidate, method),
            interfere=method.interfere if method.interfere in STRENGTHS else "NONE",
            deaths=method.controls != "ASIDE",
            reattack=method.reattack,
            family=family_for(method, reading),
        )
        for candidate in models(block, method)
    ]
    for candidate in found:
        check_model(candidate, reading)
    if len(method.slope) > MOST_SLOPES:
        raise CrawlingError(f"SLOPE= may be given at most {MOST_SLOPES} times")
    named = [candidate.model_name for candidate in found] if method.model else []
    for text in method.slope:
        for slope in _terms(text):
            found = _with_slope(found, slope)
    for name in between_commas(method.shared) if method.shared else []:
        found = _with_shared(found, name)
    if lost := [name for name in named if all(each.model_name != name for each in found)]:
        raise CrawlingError(f"MODEL: SLOPE= or SHARED= does not suit {listed(lost)}; leave it out")
    for bound in bounds_in(method.bounds):
        found = _with_bound(found, bound)
    return found


def models(block: Block, method: Method) -> list[Candidate]:
    """What MODEL and FREE alone ask for."""
    typed = method.model.split(",") if method.model else []
    names = dict.fromkeys(str(read_value(VARIABLES["MODEL"], each.strip())) for each in typed)
    usual = [name for name, model in MODELS.items() if model.fitting and model.fitting.ranked]
    return [_model(block, method, name) for name in names or ([""] if method.free else usual)]


def _model(block: Block, method: Method, name: str) -> Candidate:
    """With no name, FREE chooses the model."""
    if method.free:
        refs = [reference(each) for each in split_references(method.free)]
        return _chosen(block, name, _of_the_model(refs, method.interfere))
    fitting = MODELS[name].fitting
    if not fitting:
        return _chosen(block, name, _all_coefficients(block, name))
    return Candidate(
        model_name=name,
        parameters=MODELS[name].record(block.inputs | dict(fitting.fixed)),
        feeding=tuple(Free(label=each, variable=VARIABLES[each]) for each in fitting.free),
    )


def _of_the_model(refs: list[Reference], interfere: str) -> list[Reference]:
    """Without CI or MI, which INTERFERE= sets free in any case."""
    refs = [ref for ref in refs if ref.variable.name != STRENGTHS.get(interfere)]
    for variable in (ref.variable for ref in refs):
        if variable.name in _NEEDS:
            raise CrawlingError(f"FREE: {variable.name} needs {_NEEDS[variable.name]}")
        if variable.name not in OWNERS or variable.is_result:
            raise CrawlingError(f"FREE: {variable.name} is not an input of a functional response")
        if takes_words(variable) or variable.range.whole or is_switch(variable):
            raise CrawlingError(f"FREE: {variable.name} is a choice or a count, not a quantity")
    if not refs:
        raise CrawlingError("FREE must name at least one variable of the model itself")
    return refs


def _all_coefficients(block: Block, name: str) -> list[Reference]:
    """Those that a formula uses."""
    if not MODELS[name].takes_arrays:
        raise CrawlingError(
            f"{name} has too many variables to fit them all; choose some with FREE= "
            f"(HELP {name} lists them)"
        )
    inputs = block.inputs | {"MODEL": name}
    used = [each for each in MODELS[name].inputs if not why_ignored(each, inputs)]
    refs = [reference(variable.name) for variable in used if not takes_words(variable)]
    if not refs:
        raise CrawlingError(f"{name} has no coefficient to estimate; SET a FORMULA that uses some")
    return refs


def _chosen(block: Block, name: str, refs: list[Reference]) -> Candidate:
    if not name:  # the current model if it will do, or else the simplest that will
        able = [each for each in MODELS if all(each in OWNERS[ref.variable.name] for ref in refs)]
        if not able:
            names = listed([ref.variable.name for ref in refs])
            raise CrawlingError(f"FREE: no one model has {names}")
        name = block.model.name if block.model.name in able else able[0]
    chosen = Block(inputs=block.inputs | {"MODEL": name})
    feeding = {}
    for ref in refs:
        if why := why_ignored(ref.variable, chosen.inputs):
            raise CrawlingError(f"FREE: {why}")
        for element in chosen.read(ref):
            place = position(element, ref.variable.shape) if element else None
            free = Free(label=label(ref.variable, element), variable=ref.variable, position=place)
            feeding[free.label] = free
    if not 1 <= len(feeding) <= MOST_FREE:
        raise CrawlingError(f"FREE takes from 1 to {MOST_FREE} variables, not {len(feeding)}")
    parameters = chosen.model.record(chosen.inputs)
    chosen.model.check(parameters)
    return Candidate(model_name=name, parameters=parameters, feeding=tuple(feeding.values()))


def _from_start(candidate: Candidate, method: Method) -> Candidate:
    if method.start is None:
        return candidate
    if not isinstance(candidate.parameters, Predator):
        raise CrawlingError("START= is a hunger, which only MODEL=HOLLING has")
    if method.start == STARVED and "HINIT" in candidate.labels:
        raise CrawlingError(
            "START=STARVED cannot go with FREE=HINIT; give START a first guess in g"
        )
    check_predator(candidate.parameters)
    return replace(
        candidate, timed=True, parameters=replace(candidate.parameters, HINIT=method.start)
    )


def _terms(text: str) -> list[Slope]:
    """Of one SLOPE: two for a hump, and otherwise one."""
    target, _, column = (part.strip() for part in text.partition("~"))
    if not target or not column:
        raise CrawlingError(
            f'SLOPE is written "SA~Temperature" or "TH~log(Mass)", not {quoted(text)}'
        )
    call = re.fullmatch(rf"({'|'.join(_SCALES)})\s*\((.+)\)", column, re.IGNORECASE)
    if not call:
        return [Slope(target=_plain(target), column=column)]
    function = call[1].lower()
    slope = Slope(target=_plain(target), column=call[2].strip(), scale=_SCALES[function])
    return [slope, replace(slope, squared=True)] if function == "hump" else [slope]


def _plain(name: str) -> str:
    """A label as it is compared: in capitals, with no spaces, and under its first name."""
    name = "".join(name.split()).upper()
    return ALIASES.get(name, name)


def _with_slope(found: Sequence[Candidate], slope: Slope) -> list[Candidate]:
    able = [
        candidate
        for candidate in found
        for free in candidate.free
        if free.label == slope.target and free.role not in (Role.SLOPE, Role.DISPERSION)
    ]
    if slope.target in ("RHO", "SIZE"):
        raise CrawlingError(f"SLOPE: {slope.target}, the spread of the counts, cannot have one")
    if not able:
        raise _not_estimated("SLOPE", slope.target, found)
    if _plain(slope.label) in map(_plain, able[0].labels):
        raise CrawlingError(f"SLOPE: {quoted(slope.label)} is given twice")
    return [replace(candidate, slopes=(*candidate.slopes, slope)) for candidate in able]


def _with_shared(found: Sequence[Candidate], name: str) -> list[Candidate]:
    """A variable that is shared takes its slopes with it. The name of an array means all of it."""
    kept = []
    for candidate in found:
        labels = {
            free.label
            for free in candidate.free
            if _plain(name) in (_plain(free.label), free.variable.name)
        }
        labels |= {slope.label for slope in candidate.slopes if slope.target in labels}
        if labels:
            kept.append(replace(candidate, shared=candidate.shared | labels))
    if not kept:
        raise _not_estimated("SHARED", _plain(name), found)
    differing = [
        candidate
        for candidate in kept
        if any(
            free.label not in candidate.shared
            and free.role not in (Role.BACKGROUND, Role.DISPERSION)
            for free in candidate.free
        )
    ]
    if not differing:
        raise CrawlingError("SHARED= leaves the groups nothing to differ in; fit them without BY=")
    return differing


def _with_bound(found: Sequence[Candidate], bound: Bound) -> list[Candidate]:
    """A candidate that lacks the variable stays as it is. The name of an array means all of it."""
    name, bounded = _plain(bound.name), []
    for candidate in found:
        ranges = dict(candidate.bounds)
        for free in candidate.free:
            if name in (_plain(free.label), free.variable.name):
                ranges[free.label] = _narrowed(candidate, free, bound)
        bounded.append(replace(candidate, bounds=tuple(ranges.items())))
    if not any(name in (_plain(f.label), f.variable.name) for each in found for f in each.free):
        raise _not_estimated("BOUNDS", name, found)
    return bounded


def _narrowed(candidate: Candidate, free: Free, bound: Bound) -> Range:
    if free.role is Role.DISPERSION:
        raise CrawlingError(f"BOUNDS cannot limit {free.label}, the spread of the counts")
    if any(slope.target == free.label for slope in candidate.slopes):
        raise CrawlingError(f"BOUNDS cannot limit {free.label} while it has a SLOPE")
    old = dict(candidate.bounds).get(free.label, free.variable.range)
    low, high = max(old.low, bound.low), min(old.high, bound.high)
    if not low < high:
        raise CrawlingError(
            f"BOUNDS leave {free.label} no room to move; to hold it fixed, SET it and leave it "
            "out of FREE="
        )
    return Range(low, high)


def _not_estimated(key: str, name: str, found: Sequence[Candidate]) -> CrawlingError:
    if name in _NEEDS:
        return CrawlingError(f"{key}: {name} needs {_NEEDS[name]}")
    labels = dict.fromkeys(label for candidate in found for label in candidate.labels)
    return CrawlingError(
        f"{key}: {quoted(name)} is not estimated; choose {listed([*labels], 'or')}"
    )


def centres(method: Method, slopes: Sequence[Slope]) -> dict[str, float]:
    """The values that AT gives, by the columns' names in small letters."""
    if method.at and not slopes:
        raise CrawlingError("AT= chooses a place on a trend, so it needs SLOPE=")
    found = {}
    for text in method.at:
        column, equals, value = (part.strip() for part in text.rpartition("="))
        if not equals or not column:
            raise CrawlingError(f'AT is written "{slopes[0].column}=20", not {quoted(text)}')
        if column.casefold() not in (slope.column.casefold() for slope in slopes):
            raise CrawlingError(f"AT: no SLOPE has the column {quoted(column)}")
        if column.casefold() in found:
            raise CrawlingError(f"AT: {quoted(column)} is given twice")
        try:
            found[column.casefold()] = number(value)
        except CrawlingError as error:
            raise CrawlingError(f"AT: {error}") from None
    return found
