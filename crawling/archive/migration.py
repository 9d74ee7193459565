"""Older formats, brought up to date as they are read. The file itself is never rewritten.

A key that a later format added takes its default, unless it is given here.
"""

from typing import Any


def up_to_date(record: Any, format_number: int) -> Any:
    if format_number < 2:
        record = _from_format_1(record)
    if format_number < 3:
        record = _from_format_2(record)
    return record


def _from_format_1(record: Any) -> Any:
    """A trajectory had only the one view, and a region was square."""
    has_trajectory = any(curve["style"] == "path" for curve in record["curves"])
    region = record["region"]
    if region is not None:
        region = region | {"fates": {"rows": None, "cells": region["fates"]}}
    return record | {"region": region, "view": "PHASE" if has_trajectory else ""}


def _from_format_2(record: Any) -> Any:
    """NumPy's version is not known."""
    return record | {"steps": [step | {"numpy": ""} for step in record["steps"]]}
