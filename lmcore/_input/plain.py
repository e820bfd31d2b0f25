"""Recognise ordinary series, for which the usual checks would outlast the kernel."""

from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from .._core.types import Floats
from .conversion import is_pandas
from .time_axis import require_order, same_labels

_ARRAY, _DOUBLE = np.ndarray, np.dtype(np.float64)
# An index cannot change, so each is checked once.
_IN_ORDER: "WeakValueDictionary[int, Any]" = WeakValueDictionary()


def plain_values(data: Any) -> Floats | None:
    """Give the doubles of a flat array, or of a Series whose index is in order."""
    if type(data) is not _ARRAY:
        if not (is_pandas(data) and data.ndim == 1 and _is_in_order(data.index)):
            return None
        data = data.values
    return data if type(data) is _ARRAY and data.ndim == 1 and data.dtype is _DOUBLE else None


def values_alongside(first: Any, others: tuple[Any, ...]) -> list[Floats] | None:
    """Give the `plain_values` of further series, if they line up with the first."""
    found, index = [], None if type(first) is _ARRAY else first.index
    for other in others:
        if (values := plain_values(other)) is None or len(values) != len(first):
            return None
        if type(other) is not _ARRAY:
            if index is not None and not same_labels(index, other.index):
                return None
            index = other.index
        found.append(values)
    return found


def _is_in_order(index: Any) -> bool:
    if id(index) not in _IN_ORDER:
        try:
            if not index.is_unique:
                return False
            require_order(index, "")
        except (TypeError, ValueError):
            return False
        _IN_ORDER[id(index)] = index
    return True
