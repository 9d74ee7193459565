"""From the common block to a run of one of the five options."""

from crawling import options
from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.common.variables import VARIABLES, why_ignored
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
