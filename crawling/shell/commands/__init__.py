"""The commands, by topic. Importing a module of this folder registers its commands."""

import importlib
import pkgutil

# isort: off
from crawling.shell.commands import variables, control, graphs, replay, phase, sweep, fit  # noqa: F401
from crawling.shell.commands import files, editing, help  # noqa: F401
from crawling.shell.commands.registry import COMMANDS, split_command, unknown_command

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

__all__ = ["COMMANDS", "split_command", "unknown_command"]
