"""The lines of a file that cannot be right, all in one refusal."""

from collections.abc import Mapping, Sequence

from crawling.basics.errors import CrawlingError
from crawling.basics.text import counted
from crawling.trials.rows import spans_of

_MOST_EXPLAINED = 5
_MOST_SPANS = 100  # a longer SKIP= is no remedy


def refusal(
    name: str, faults: Mapping[int, str], skipped: Sequence[int], remarks: Sequence[str] = ()
) -> CrawlingError:
    """`faults` says what is wrong on each line, and `skipped` is what SKIP= already leaves out."""
    first, *rest = sorted(faults)
    parts = [f"{name}:{first}: {faults[first]}"]
    parts += [f"line {line}: {faults[line]}" for line in rest[: _MOST_EXPLAINED - 1]]
    if len(faults) > _MOST_EXPLAINED:
        parts.append(f"and {counted(len(faults) - _MOST_EXPLAINED, 'more line')}")
    spans = spans_of([*faults, *skipped])
    remedy = "Correct the file"
    if len(spans) <= _MOST_SPANS:
        remedy += f", or leave {'them' if rest else 'it'} out with SKIP={','.join(spans)}"
    return CrawlingError(". ".join(["; ".join(parts), remedy, *remarks]))
