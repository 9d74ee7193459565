"""From the common block to a run of one of the five options."""

from crawling import options
from crawling.basics.errors import CrawlingError
from crawling.basics.text import listed
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.common.variables import INPUTS, VARIABLES, why_ignored
from crawling.options import TRAJECTORY, Setup


def checked_setup(option: int, block: Block) -> Setup:
    """What the option will run on, or CrawlingError if the inputs do not go together."""
    y_variable = block.inputs["YVAR"]
    if option != TRAJECTORY and y_variable != "AUTO":
        why = why_ignored(VARIABLES[name_in(y_variable)], block.inputs)
        if why:
            raise CrawlingError(f"YVAR = {y_variable}, but {why}; SET YVAR = AUTO")
    setup = block.setup()
    options.check(option, setup)
    return setup


def idle_inputs(block: Block) -> str:
    """A warning about processes that are turned on, but that the chosen model lacks; or empty."""
    turned_on = [each for each in INPUTS.values() if each.turns_on and block.inputs[each.name] > 0]
    idle = [each.name for each in turned_on if why_ignored(each, block.inputs)]
    if not idle:
        return ""
    verb = "have" if len(idle) > 1 else "has"
    return f"{listed(idle)} {verb} no effect with MODEL = {block.model.name}"
