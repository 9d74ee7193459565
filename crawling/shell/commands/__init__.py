"""The commands, by topic. Importing a module of this folder registers its commands."""

# Commands of one purpose are listed by HELP in this order.
# isort: off
from crawling.shell.commands import variables, control, trial, tune, pause  # noqa: F401
from crawling.shell.commands import graphs, views, replay, export, methods  # noqa: F401
from crawling.shell.commands import phase, longrun, sweep, fit, counts, demography, risk  # noqa: F401
from crawling.shell.commands import files, editing, undo, help  # noqa: F401
from crawling.shell.commands.registry import COMMANDS, split_command, unknown_command

__all__ = ["COMMANDS", "split_command", "unknown_command"]
