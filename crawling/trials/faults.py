"""The lines of a file that cannot be right, all in one refusal."""

from collections.abc import Mapping, Sequence

from crawling.basics.errors import CrawlingError
from crawling.basics.text import counted
from crawling.trials.rows import spans_of

_MOST_EXPLAINED = 5
_MOST_SPANS = 100  # a longer SKIP= is no remedy


def refusal(
    name: str,
    faults: Mapping[int, str],
    skipped: Sequence[int],
    remarks: Sequence[str] = (),
    *,
    are_all: bool = False,
) -> CrawlingError:
    """`faults` says what is wrong on each line, and `skipped` is what SKIP= already leaves out.

    If they `are_all` the lines of the file, to leave them out is no remedy.
    """
    lines_with: dict[str, list[int]] = {}
    for line in sorted(faults):
        lines_with.setdefault(faults[line], []).append(line)
    parts: list[str] = []
    explained = list(lines_with.items())[:_MOST_EXPLAINED]
    for fault, (line, *alike) in explained:
        again = f" (and so on {counted(len(alike), 'more line')})" if alike else ""
        parts.append(f"{'line ' if parts else f'{name}:'}{line}: {fault}{again}")
    if unexplained := len(faults) - sum(len(lines) for _, lines in explained):
        parts.append(f"and {counted(unexplained, 'more line')}")
    spans = spans_of([*faults, *skipped])
    remedy, them = "Correct the file", "them" if len(faults) > 1 else "it"
    if len(spans) <= _MOST_SPANS and not are_all:
        remedy += f", or leave {them} out with SKIP={','.join(spans)}"
    return CrawlingError(". ".join(["; ".join(parts), remedy, *remarks]))
