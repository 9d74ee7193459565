"""From Python's keyword arguments to a common block, and back."""

import inspect
import os
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.common.presets import preset_values
from crawling.common.subscripts import Reference, reference
from crawling.tasks.values import set_from_text, why_futile

FileName = str | os.PathLike[str]


def warn(text: str) -> None:
    """Give a UserWarning that points at the caller's line, and not at one of ours."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("crawling."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


def block_of(inputs: Mapping[str, Any] | None, *, quiet: bool = False) -> Block:
    """The defaults, or those of inputs["preset"], changed by the other inputs.

    Unless it is `quiet`, an input that will have no effect gets a warning.
    """
    given = _by_name({} if inputs is None else inputs)
    block = Block()
    block.inputs |= preset_values(str(given.pop("PRESET", "MANTID")))
    changed = [_put(block, name, value) for name, value in given.items()]
    # Only now, as an input may seem unused until a later one is set.
    for ref in [] if quiet else changed:
        for warning in why_futile(block, ref, paused=False, changed=True):
            warn(warning)
    return block


def _by_name(inputs: Any) -> dict[str, Any]:
    """A pandas Series has `items`, as a dict has, and so it will do."""
    if not hasattr(inputs, "items"):
        raise CrawlingError(f"inputs must map names to values, not be a {type(inputs).__name__}")
    return {str(name).upper(): value for name, value in inputs.items()}


def _put(block: Block, name: str, value: Any) -> Reference:
    if isinstance(value, str):
        ref = reference(name)
        set_from_text(block, ref, value)
        return ref
    numbers = as_numbers(value, refusal=f"{name} must be a word, a number or an array of numbers")
    if not numbers.size:
        raise CrawlingError(f"{name} needs a value")
    if numbers.shape:  # an array is filled from its first element
        name += "(" + ",".join(f"1...{size}" for size in numbers.shape) + ")"
    ref = reference(name)
    block.put(ref, numbers.ravel().tolist())
    block.given |= {ref.variable.name}
    return ref


def as_numbers(value: Any, *, refusal: str) -> np.ndarray:
    """`value` as an array of floats, or CrawlingError with the message `refusal`."""
    try:
        if value is not None and not np.iscomplexobj(value):
            return np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise CrawlingError(refusal)


def one_number(value: Any, what: str) -> float:
    refusal = f"{what} must be one number"
    number = as_numbers(value, refusal=refusal)
    if number.shape:
        raise CrawlingError(refusal)
    return float(number)


def file_name(path: Any) -> str:
    if not isinstance(path, str | os.PathLike):
        raise CrawlingError(f"a file is named by text or a Path, not by a {type(path).__name__}")
    return os.fsdecode(path)


def value_of(block: Block, name: str) -> Any:
    """A variable as DISPLAY would show it: a number, a word, or an array."""
    ref = reference(str(name))
    if not block.is_known(ref.variable):
        raise CrawlingError(f"{ref.variable.name} has not been computed")
    found = block.read(ref)
    if all(subscript and len(subscript) == 1 for subscript in ref.subscripts):
        return next(iter(found.values()))
    shape = [len(set(places)) for places in zip(*found, strict=True)]
    return np.array(list(found.values()), dtype=float).reshape(shape or [0])
