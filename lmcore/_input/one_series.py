"""The short way for a call on one ordinary series, where the checks would outlast the kernel.

A function's options are checked once for each length, and the resulting plan is kept. Whatever
calls for an error or a warning, in the options or in the data, goes the general way instead.
"""

from collections.abc import Callable
from functools import lru_cache, wraps
from inspect import signature
from typing import Any, TypeAlias, TypeVar, cast
from weakref import WeakValueDictionary

import numpy as np

from .._core import backend
from .._core.arguments import is_immutable
from .._core.machine import require_memory, worker_count
from .._core.types import Floats
from .._core.warnings import LmcoreWarning, raising
from .batch import SCRATCH, Batch
from .conversion import is_pandas
from .status import propagates
from .time_axis import require_order, same_labels

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Takes the values of the first argument, and all the positional arguments. None declines.
Plan: TypeAlias = Callable[[Floats, tuple[Any, ...]], Any]
# Takes a batch without data, and the options by name. None declines.
Planner: TypeAlias = Callable[[Batch, dict[str, Any]], Plan | None]

_ARRAY, _DOUBLE = np.ndarray, np.dtype(np.float64)
_PLANS_KEPT = 256
# An index cannot change, so each is checked once.
_IN_ORDER: "WeakValueDictionary[int, Any]" = WeakValueDictionary()


def one_series(
    planner: Planner, min_length: int, data: int = 1
) -> Callable[[_Function], _Function]:
    """Give the short way to a function whose first ``data`` arguments are series."""

    def extend(function: _Function) -> _Function:
        bind = signature(function).bind

        @lru_cache(_PLANS_KEPT, typed=True)
        def planned(_kernels: Any, n: int, /, *arguments: Any, **keywords: Any) -> Plan | None:
            if not is_immutable((*arguments, *keywords.values())):
                raise TypeError  # so that the cache keeps none of the user's objects
            bound = bind(*[None] * data, *arguments, **keywords)
            bound.apply_defaults()
            options = dict(list(bound.arguments.items())[data:])
            if options.pop("axis") is not None or n < min_length:
                return None
            try:
                require_memory(SCRATCH * n, "The series")
                propagates(options["nan_policy"]), worker_count(options["workers"])
                with raising():
                    return planner(Batch("the series", (), n, None), options)
            except (ValueError, MemoryError, LmcoreWarning):
                return None

        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            if len(arguments) >= data and (values := plain_values(arguments[0])) is not None:
                try:
                    plan = planned(backend.kernels, len(values), *arguments[data:], **keywords)
                except TypeError:
                    plan = None
                if plan and (result := plan(values, arguments)) is not None:
                    return result
            return function(*arguments, **keywords)

        return cast(_Function, call)

    return extend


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
