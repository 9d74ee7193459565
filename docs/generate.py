"""Write variables.md and commands.md from the declarations.

python docs/generate.py
"""

from pathlib import Path

from crawling.common.groups import group_meaning
from crawling.common.variables import ALIASES, GROUPS, OWNERS, allowed
from crawling.shell.commands import COMMANDS
from crawling.shell.commands.help import default_of

NOTICE = "<!-- Written by docs/generate.py. Change the declarations, not this page. -->"


def row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def variables() -> list[str]:
    lines = [
        "# Variables",
        "",
        "`DISPLAY` takes any variable or group on this page, and `SET` any variable. An array is",
        "shown with its largest subscripts, and the defaults of the part in use. A result holds",
        "its value at the last point computed. [The language](language.md) explains subscripts.",
        "",
        "Other names:\n"
        + ",\n".join(f"{alias} for {name}" for alias, name in ALIASES.items())
        + ".",
    ]
    for group, members in GROUPS.items():
        meaning = group_meaning(group)
        owners = dict.fromkeys(model for each in members for model in OWNERS.get(each.name, ()))
        lines += ["", f"## {group}", "", f"{meaning[0].upper()}{meaning[1:]}.", ""]
        lines += [f"Used by MODEL = {', '.join(owners)}.", ""] if owners else []
        lines += [row("name", "unit", "meaning", "default", "takes"), "|---|---|---|---|---|"]
        for each in members:
            size = ",".join(str(count or "n") for count in each.shape)
            name = each.name + (f"({size})" if size else "")
            when = f" (when {each.when[0]} is {' or '.join(each.when[1:])})" if each.when else ""
            ends = ("a result", "") if each.is_result else (default_of(each), allowed(each))
            if each.or_when:
                when = f"{when[:-1]}, or {' is '.join(each.or_when)})"
            lines.append(row(name, each.unit, each.meaning + when, *ends))
    return lines


def commands() -> list[str]:
    lines = [
        "# Commands",
        "",
        "`HELP command` prints the same text. [The language](language.md) has the rules that all",
        "commands share, and the command line.",
    ]
    for name, command in COMMANDS.items():
        if name == command.name:
            short = (
                f" or {', '.join(f'`{each}`' for each in command.short)}" if command.short else ""
            )
            lines += ["", f"## {name}", "", f"`{command.usage}`{short}"]
            for paragraph in command.help.split("\n\n"):
                if paragraph.startswith("Example: "):
                    paragraph = f"Example: `{paragraph.removeprefix('Example: ')}`"
                elif paragraph.startswith(" "):
                    paragraph = f"```text\n{paragraph}\n```"
                else:
                    paragraph = paragraph.replace("$", "\\$").replace("*", "\\*")
                lines += ["", paragraph]
    return lines


def pages() -> dict[str, str]:
    made = {"variables.md": variables(), "commands.md": commands()}
    return {name: "\n".join([NOTICE, "", *lines, ""]) for name, lines in made.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / "reference" / name).write_text(text, encoding="utf-8")
