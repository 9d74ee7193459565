"""Older formats, brought up to date as they are read. The file itself is never rewritten."""

from typing import Any


def from_format_1(record: Any) -> Any:
    """Format 2 only adds keys, and gives a region its number of rows."""
    has_trajectory = any(curve["style"] == "path" for curve in record["curves"])
    curve_keys = {
        "table": "CURVES",
        "fixed_label": False,
        "note": "",
        "user_label": None,
        "removed": False,
    }
    region = record["region"]
    if region is not None:
        square = {"rows": None, "cells": region["fates"]}
        region = region | {"fates": square, "categories": []}
    return record | {
        "steps": [step | {"uncertain": {}} for step in record["steps"]],
        "curves": [curve | curve_keys for curve in record["curves"]],
        "region": region,
        "panels": [],
        "view": "PHASE" if has_trajectory else "",
        "axes": {},
        "legend": True,
    }
