"""What the JSON of a stored study must look like, so that damage is found as it is read."""

import re
from collections.abc import Callable
from typing import Any

from .tally import PVALUE

# A type; a check; a list of one shape; or the shapes of keys, where `str` stands for every key and
# a question mark follows those that may be absent.
Shape = type | Callable[[Any], object] | list[Any] | dict[Any, Any]


def _count(value: Any) -> bool:
    return type(value) is int and 0 <= value < 2**64


def _positive(value: Any) -> bool:
    return _count(value) and value > 0


def _hexadecimal(value: Any) -> object:
    return isinstance(value, str) and re.fullmatch(
        r"-?(0x[0-9a-f]+(\.[0-9a-f]+p[-+]\d{1,4})?|inf|nan)", value
    )


_FORMAT_1 = {
    "study": {
        "process": object,
        "grid": list,
        "statistics": dict,
        "key": lambda text: isinstance(text, str) and re.fullmatch("0x[0-9a-f]{16}", text),
        "common_draws": bool,
        "batch_size": _positive,
        "levels": [float],
        "keep_values": bool,
    },
    "designs": [dict],
    "parameters": dict,
    "statistics": [str],
    "replications": _count,
}
_FORMAT_2 = _FORMAT_1 | {
    "stops": [_count],
    "cells": [{str: {"count?": _count, "sample?": {str: [_hexadecimal]}, "owner?": str}}],
    "founding": _count,
    "unmarked": _count,
    "shards": _positive,
}
_FIELD = {
    "sums": lambda sums: len(sums) == 4,
    "minimum": float,
    "maximum": float,
    "rejections": [_count],
    "sketch?": {"shift": lambda shift: _count(shift) and shift < 64},
}
_STATISTIC = {
    "succeeded": _count,
    "failures": {str: {"number": _count, "first": _count}},
    "fields": {str: _FIELD},
    "further?": {str: _FIELD | {"size": _positive}},
}


def _require(value: Any, shape: Shape, place: str) -> None:
    kind = type(shape) if isinstance(shape, list | dict) else shape
    if not (isinstance(value, kind) if isinstance(kind, type) else kind(value)):
        raise ValueError(f"{place} is {value!r:.40}")
    if isinstance(shape, list):
        for item in value:
            _require(item, shape[0], f"an entry of {place}")
    elif isinstance(shape, dict):
        for key, inner in shape.items():
            for name in value if key is str else [key.removesuffix("?")]:
                if name in value:
                    _require(value[name], inner, name)
                elif name == key:
                    raise ValueError(f"{place} has no {name}")


def check_manifest(content: dict[str, Any]) -> None:
    """Raise a ValueError that says what is wrong with a study.json."""
    later = content["version"] != 1
    _require(content, _FORMAT_2 if later else _FORMAT_1, "it")
    study, names = content["study"], content["statistics"]
    lists = [
        study["grid"],
        content["designs"],
        *(content[key] for key in ("stops", "cells") * later),
    ]
    if len(set(map(len, lists))) > 1 or not study["grid"]:
        raise ValueError("its lists of designs differ in length")
    if sorted(names) != sorted(study["statistics"]) or content.get("founding", 0) > len(names):
        raise ValueError("its lists of statistics differ")
    for cells in content["cells"] if later else ():
        for cell in cells.values():
            if "sample" in cell and not (cell.get("count") and all(cell["sample"].values())):
                raise ValueError("the first values of a design are incomplete")


def check_statistic(stored: dict[str, Any], size: int, levels: int) -> None:
    """Do the same for one statistic in a block of so many replications."""
    _require(stored, _STATISTIC, "a statistic")
    if stored["succeeded"] + sum(found["number"] for found in stored["failures"].values()) != size:
        raise ValueError("its counts do not add up")
    if bool(stored["fields"]) != bool(stored["succeeded"]):
        raise ValueError("its fields are missing")
    if any(field["size"] > stored["succeeded"] for field in stored.get("further", {}).values()):
        raise ValueError("a field has more values than there are replications")
    for name, field in stored["fields"].items():
        counts = field["rejections"]
        if len(counts) != levels * (name == PVALUE) or max(counts, default=0) > size:
            raise ValueError("its rejections do not fit the levels")
