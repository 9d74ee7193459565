"""The commands, by topic. Importing them registers them, in the order that HELP lists."""

# isort: off
from crawling.shell.commands import variables, control, graphs, replay, phase, sweep, fit  # noqa: F401
from crawling.shell.commands import files, editing, help  # noqa: F401
from crawling.shell.commands.registry import COMMANDS, split_command, unknown_command

__all__ = ["COMMANDS", "split_command", "unknown_command"]
