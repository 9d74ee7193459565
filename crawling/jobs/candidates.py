"""From MODEL= and FREE= to the models that are fitted."""

from crawling.basics.errors import CrawlingError
from crawling.basics.text import listed
from crawling.common.block import Block
from crawling.common.subscripts import label, position, reference, split_references
from crawling.common.values import is_switch
from crawling.common.variables import OWNERS, VARIABLES, why_ignored
from crawling.fitting.problem import Candidate, Free
from crawling.jobs.values import read_value
from crawling.responses import MODELS

MOST_FREE = 8


def candidates(block: Block, model: str, free: str) -> list[Candidate]:
    model = model and str(read_value(VARIABLES["MODEL"], model))
    if free:
        return [_chosen(block, model, free)]
    found = []
    for each in [MODELS[model]] if model else MODELS.values():
        if each.fitting:
            parameters = each.record(block.inputs | dict(each.fitting.fixed))
            variables = tuple(Free(name, VARIABLES[name]) for name in each.fitting.free)
            found.append(Candidate(each, parameters, variables))
    if not found:
        raise CrawlingError(
            f"{model} has too many variables to fit them all; choose some with FREE= "
            f"(HELP {model} lists them)"
        )
    return found


def _chosen(block: Block, model: str, text: str) -> Candidate:
    refs = [reference(name) for name in split_references(text)]
    for ref in refs:
        variable = ref.variable
        if variable.name not in OWNERS or variable.is_result:
            raise CrawlingError(f"FREE: {variable.name} is not an input of a functional response")
        if variable.choices or variable.range.whole or is_switch(variable):
            raise CrawlingError(f"FREE: {variable.name} is a choice or a count, not a quantity")
    if not model:  # the current model if it will do, or else the simplest that will
        able = [name for name in MODELS if all(name in OWNERS[ref.variable.name] for ref in refs)]
        if not able:
            raise CrawlingError(f"FREE: no one model has {listed([r.variable.name for r in refs])}")
        model = block.model.name if block.model.name in able else able[0]
    chosen = Block(block.inputs | {"MODEL": model})
    free = {}
    for ref in refs:
        if why := why_ignored(ref.variable, chosen.inputs):
            raise CrawlingError(f"FREE: {why}")
        for element in chosen.read(ref):
            name = label(ref.variable, element)
            free[name] = Free(
                name, ref.variable, position(element, ref.variable.shape) if element else None
            )
    if not 1 <= len(free) <= MOST_FREE:
        raise CrawlingError(f"FREE takes from 1 to {MOST_FREE} variables, not {len(free)}")
    parameters = chosen.model.record(chosen.inputs)
    chosen.model.check(parameters)
    return Candidate(chosen.model, parameters, tuple(free.values()))
