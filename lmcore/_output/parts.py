"""Take some series out of the fields of a result."""

import math
from dataclasses import is_dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._input.batch import ArrayBatch, dated
from .._input.conversion import is_pandas
from .._input.frames import is_xarray
from .._input.status import Status
from .axes import Axis, through


def positions(k: Any, count: int) -> Any:
    """Check the position of a series, or several."""
    try:
        chosen: Any = k if isinstance(k, slice) or np.isscalar(k) else list(k) or slice(0)
        return np.arange(count)[chosen]
    except (IndexError, TypeError):
        raise IndexError(f"k must be positions among the {count} series; got {k!r}.") from None


def time_axis(result: Any, path: Any) -> int:
    """Find time among the axes of one of a result's paths."""
    return int(vars(result).get("_time_axis", 0 if is_pandas(path) else np.ndim(path) - 1))


def time_last(result: Any, path: Any) -> NDArray[Any]:
    """Give the values of such a path."""
    return np.moveaxis(np.asarray(path), time_axis(result, path), -1)


class Part(NamedTuple):
    """The series at k of a batch's result; k is one position, or an array of them."""

    result: Any
    shape: tuple[int, ...]
    k: Any
    dates: Any

    def __call__(self, value: Any, axis: Axis) -> Any:
        """Give their part of a value."""
        if axis.kind in ("shared", "own") or value is None:
            return value
        if axis.kind == "labels":
            return value[self.k] if np.ndim(self.k) else None
        if axis.kind == "result":
            return through(lambda inner: inner._taken(self.k, self.dates), value)
        if axis.kind == "state":
            return through(self._state, value)
        way = self._path if axis.kind == "time" else self._numbers
        return through(lambda leaf: way(leaf) if np.ndim(leaf) else leaf, value)

    def _numbers(self, value: Any) -> Any:
        if is_pandas(value) and np.ndim(self.k):
            return value.iloc[self.k]
        values = np.asarray(value)
        own = values.reshape(math.prod(self.shape), *values.shape[len(self.shape) :])[self.k]
        if np.ndim(own):
            return own.copy()
        return Status(own) if values.dtype == np.uint8 else np.asarray(own).item()

    def _path(self, path: Any) -> Any:
        time, place = time_axis(self.result, path), np.unravel_index(self.k, self.shape)
        if is_pandas(path):
            own = (path.T if time else path).iloc[:, self.k]
            return own.set_axis(dated(own.index, self.dates))
        if is_xarray(path) and not np.ndim(self.k):
            return path[(*place[:time], slice(None), *place[time:])]
        return time_last(self.result, path)[place].copy()

    def _state(self, value: Any) -> Any:
        if isinstance(value, ArrayBatch):
            return value.take(self.k, self.dates)
        if type(value) is tuple:
            return tuple(through(self._state, item) for item in value)
        if is_dataclass(value) and not isinstance(value, type):
            return replace(value, **through(self._state, vars(value)))
        return value[np.atleast_1d(self.k)] if getattr(value, "ndim", 0) else value
