"""One series or many, as the kernels read them, and the way back to the caller's layout."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .._core import backend
from .._core.arguments import DataError, choice, integer
from .._core.machine import require_memory, worker_count
from .._core.public import public_in
from .._core.types import Flags, Floats, Source
from .conversion import is_pandas, position_text, real_array
from .frames import along_new_axis, is_xarray, time_dimension, with_time_axis
from .time_axis import require_order

# Observations that a user's own function gets at once, which bounds its temporaries.
_CHUNK = 1 << 18
# An upper estimate of the doubles of scratch space and plans per observation of one series.
SCRATCH = 16
# For one short series, the checks would cost more than most kernels.
_DOUBLE, _SURELY_FITS = np.dtype(np.float64), 1 << 16
# The name of an index of positions, which stand for each entity's own dates.
POSITION = "position in the panel"
# Stands in a warning for the entities that it concerns, until the whole panel has been seen.
ENTITIES = "some entities"


@dataclass
class Batch:
    """Equally long series. ``shape`` leaves out time, so it is empty for one series."""

    name: str
    shape: tuple[int, ...]
    n: int
    labels: Any  # the columns of a DataFrame, or None
    _: KW_ONLY
    template: Any = None  # a DataArray of this shape, for its labels
    entities: Any = None  # of a panel
    propagate: bool = False  # whether a series that is not finite passes as NaN
    workers: int = 1

    @property
    def count(self) -> int:
        """The number of series."""
        return math.prod(self.shape)

    def run_with(self, nan_policy: str, workers: int) -> Self:
        """Check and keep the options that do not change a result."""
        self.propagate, self.workers = propagates(nan_policy), worker_count(workers)
        return self

    def tally(self, flags: Any, noun: str = "series") -> str:
        """Count the flagged series of a batch, for a warning."""
        counted = f"{np.count_nonzero(flags)} of {np.size(flags)} {noun}"
        return counted if self.entities is None else ENTITIES

    def sources(self) -> Iterator[Source]:
        """Yield the series for the kernels, in one piece or in several."""
        raise NotImplementedError

    def rows(self, start: int, stop: int) -> Floats:
        """Return a stretch of the series as a read-only matrix."""
        raise NotImplementedError

    def not_finite_message(self, series: int) -> str:
        """Say where a series first fails to be finite."""
        raise NotImplementedError

    def constant_message(self) -> str:
        """Say that the only series is constant."""
        return f"{self.name} is constant, so it has no variance or memory to estimate."

    def chunks(self) -> Iterator[Floats]:
        """Yield all the series as matrices of bounded size."""
        step = max(1, _CHUNK // self.n)
        for start in range(0, max(self.count, 1), step):
            yield self.rows(start, min(start + step, self.count))

    def first_where(self, condition: Callable[[Floats], Flags]) -> tuple[int, int] | None:
        """Find the series and the time of the first observation that meets a condition."""
        done = 0
        for rows in self.chunks():
            if (found := condition(rows)).any():
                return divmod(done + int(found.argmax()), self.n)
            done += rows.size
        return None

    def series_text(self, series: int) -> str:
        """Name one series of a batch."""
        if self.entities is not None:
            return f"entity {self.entities.tolist()[series]!r}"
        if self.template is not None:
            place = zip(self.template.dims, np.unravel_index(series, self.shape), strict=True)
            return ", ".join(f"{dim} {self.template[dim].values[k]}" for dim, k in place)
        if self.labels is not None:
            return f"column {self.labels.tolist()[series]!r}"
        return position_text(np.unravel_index(series, self.shape)).replace("position", "series")

    def per_series(self, values: NDArray[Any]) -> Any:
        """Shape a number for each series for the caller; or an array, which gets no labels."""
        if not self.shape:
            return values[0] if values.ndim > 1 else values.item()
        if values.ndim > 1:
            return values.reshape(*self.shape, *values.shape[1:])
        if self.labels is not None:
            return sys.modules["pandas"].Series(values, index=self.labels)
        if self.template is not None:
            return self.template.copy(data=values.reshape(self.shape))
        return values.reshape(self.shape)

    def layout(self) -> "ArrayBatch":
        """Give the input whose axes and labels a path along time takes on."""
        raise NotImplementedError

    def parameter(self, name: str, value: Any) -> Floats:
        """Return an argument that has one value per series, as a flat array."""
        if is_pandas(value) and self.labels is not None and not value.index.equals(self.labels):
            raise ValueError(
                f"The index of {name} differs from the columns of {self.name}. "
                f"Reindex {name} by those columns."
            )
        if is_xarray(value) and self.template is not None and value.ndim:
            require_same_coordinates(self.name, self.template, name, value)
        values = real_array(value, name)
        if values.shape != self.shape:
            wanted = f", or one per series, shape {self.shape}" if self.shape else " for one series"
            raise ValueError(f"{name} must be one number{wanted}; got shape {values.shape}.")
        return values.astype(np.float64).ravel()


@public_in("lmcore.stored")
@dataclass
class ArrayBatch(Batch):
    """Series in the caller's memory."""

    values: NDArray[Any]  # a view with time last
    axis: int  # where the caller has time
    pandas_input: Any  # the Series or DataFrame, or None
    original: "ArrayBatch | None" = None  # what this one was broadcast from
    dimension: tuple[Any, Any] | None = None  # of a DataArray: the name and the labels of time

    @property
    def index(self) -> Any:
        """The labels of time, as a pandas index, or None."""
        if self.dimension:
            return self.dimension[1]
        return None if self.pandas_input is None else self.pandas_input.axes[self.axis]

    def layout(self) -> "ArrayBatch":
        """Give this batch itself."""
        return self

    def source(self) -> Source:
        """Return all the series for the kernels."""
        return backend.kernels.array_source(self.values)

    def sources(self) -> Iterator[Source]:
        """Yield `source`."""
        yield self.source()

    def rows(self, start: int, stop: int) -> Floats:
        """Return a stretch of the series as a read-only matrix."""
        if len(self.shape) > 1:
            rows = self.values[np.unravel_index(np.arange(start, stop), self.shape)]
        else:
            rows = np.atleast_2d(self.values)[start:stop]
        rows = rows.astype(np.float64, copy=False)
        rows.flags.writeable = False
        return rows

    def place_text(self, series: int, time: int) -> str:
        """Word the place of one observation, in the caller's layout."""
        place = list(map(int, np.unravel_index(series, self.shape)))
        if self.original is not None:
            shape = self.original.shape
            own = np.ravel_multi_index(place[len(place) - len(shape) :], shape, mode="clip")
            return self.original.place_text(int(own), time)
        if self.entities is not None and self.index is None:
            return f"position {time} of {self.series_text(series)}"
        place.insert(self.axis, time)
        if self.index is None:
            return position_text(tuple(place))
        column = "" if self.labels is None else f", {self.series_text(series)}"
        return f"position {time} (index {self.index[time]}{column})"

    def not_finite_message(self, series: int) -> str:
        """Say where a series first fails to be finite."""
        row = self.rows(series, series + 1)[0]
        time = int(np.argmin(np.isfinite(row)))
        found = "a NaN (missing or masked value)" if np.isnan(row[time]) else "an infinite value"
        return f"{self.name} has {found} at {self.place_text(series, time)}."

    def require_finite(self, remedy: str) -> None:
        """Refuse NaN and infinity."""
        if found := self.first_where(lambda rows: ~np.isfinite(rows)):
            raise DataError(f"{self.not_finite_message(found[0])} {remedy}")

    def require(self, invalid: Callable[[Floats], Flags], need: str, hint: str) -> None:
        """Refuse the first invalid observation."""
        if found := self.first_where(invalid):
            series, time = found
            raise DataError(
                f"{need}, but {self.name} is {self.rows(series, series + 1)[0, time]:g} at "
                f"{self.place_text(series, time)}. {hint}"
            )

    def along_time(self, rows: NDArray[Any], index: Any = None, index_name: Any = "") -> Any:
        """Shape one row per series for the caller; ``index`` replaces the time index."""
        if not self.shape and self.pandas_input is None and not self.dimension:
            return rows.reshape(-1)
        result = rows.reshape(*self.shape, rows.shape[-1])
        if self.axis != len(self.shape):
            result = np.moveaxis(result, -1, self.axis)
        if self.dimension:
            dim, labels = self.dimension
            if index is not None:
                dim, labels = index_name or dim, index
            return along_new_axis(self.template, result, self.axis, dim, labels)
        if self.pandas_input is None:
            return result
        pandas = sys.modules["pandas"]
        index = self.index if index is None else pandas.Index(index, name=index_name)
        if self.labels is None:
            return pandas.Series(result, index=index, name=self.pandas_input.name, copy=False)
        axes = (index, self.labels) if self.axis == 0 else (self.labels, index)
        return pandas.DataFrame(result, *axes, copy=False)

    def take(self, k: Any, dates: Any = None) -> "ArrayBatch":
        """Give the series at one position or several; ``dates`` are those of a panel's entity."""
        if not self.shape:
            return self
        place, index = np.unravel_index(k, self.shape), self.index if dates is None else dates
        own = ArrayBatch(self.name, np.shape(k), self.n, None, self.values[place], np.ndim(k), None)
        if self.dimension and not own.shape:
            own.dimension, own.template = self.dimension, self.template[place]
        elif index is not None:
            pandas, labels = sys.modules["pandas"], None if self.labels is None else self.labels[k]
            kind = pandas.DataFrame if own.shape else partial(pandas.Series, name=labels)
            own.pandas_input, own.axis = kind(own.values.T, index), 0
            own.labels = labels if own.shape else None
        return own


class Group(NamedTuple):
    """Equally long series of a panel, one to a row, with their dates if they must share those."""

    rows: Floats
    entities: Any
    dates: Any = None
    name: Any = None  # of the column

    def batch(self, name: str, min_length: int) -> ArrayBatch:
        """Do as `as_batch` does."""
        (count, n), labels = self.rows.shape, self.entities
        require_length(name, n, min_length)
        if self.dates is None:
            return GroupBatch(name, (count,), n, None, self.rows, 1, None, entities=labels)
        frame = sys.modules["pandas"].DataFrame(self.rows.T, self.dates, labels, copy=False)
        return ArrayBatch(name, (count,), n, labels, self.rows, 0, frame, entities=labels)


@public_in("lmcore.stored")
@dataclass
class GroupBatch(ArrayBatch):
    """A `Group`. Its results are arrays: a Series for each group costs more than the kernel."""

    def along_time(self, rows: NDArray[Any], index: Any = None, index_name: Any = "") -> Any:
        """Give a column for each entity."""
        pandas = sys.modules["pandas"]
        if index is None:
            index, index_name = range(rows.shape[1]), POSITION
        return pandas.DataFrame(rows.T, pandas.Index(index, name=index_name), self.entities)


def as_batch(data: Any, name: str, axis: int | None, min_length: int) -> ArrayBatch:
    """Check a data argument. Its values are checked for NaN later, by the kernels."""
    plain_series = type(data) is np.ndarray and data.ndim == 1 and data.dtype is _DOUBLE
    if plain_series and axis is None and min_length <= data.size <= _SURELY_FITS:
        return ArrayBatch(name, (), data.size, None, data, 0, None)
    if isinstance(data, Group):
        return data.batch(name, min_length)
    if not isinstance(data, np.ndarray | list | tuple):
        data = with_time_axis(data, name)
    values = real_array(data, name)
    if values.ndim == 0:
        raise TypeError(f"{name} must be a series or a batch of series; got the scalar {data!r}.")
    last = values.ndim - 1
    labelled = is_xarray(data)
    if labelled and isinstance(axis, str) and axis in data.dims:
        axis = data.dims.index(axis)
    if axis is None and labelled:
        axis = time_dimension(data, name)
    elif axis is None:
        axis = 0 if hasattr(data, "columns") else last  # any library's data frame
        if axis and values.shape[-1] == 1 < values.size and min_length == 1:
            raise ValueError(
                f"{name} has shape {values.shape}, and time runs along the last axis. If it is one "
                "series, pass axis=0 or flatten it; for series of one observation, pass axis=-1."
            )
    elif not -values.ndim <= integer("axis", axis) <= last:
        raise ValueError(f"axis is {axis}, but {name} has {values.ndim} dimension(s).")
    axis = int(axis) % values.ndim
    if axis != last:
        values = np.moveaxis(values, axis, -1)
    n = values.shape[-1]
    if n < min_length:
        hint = f" Time runs along axis {axis}; pass axis= to change that." if last else ""
        require_length(name, n, min_length, hint)
    require_memory(SCRATCH * (n + values.size // n), f"The shape of {name}, {values.shape},")

    if labelled:
        dim = data.dims[axis]
        if (index := data.indexes.get(dim)) is not None:
            require_order(index, name)
        template = data.isel({dim: 0}, drop=True).rename(None)
        template.attrs = {}
        return ArrayBatch(
            name, template.shape, n, None, values, axis, None, None, (dim, index), template=template
        )
    pandas_input = data if is_pandas(data) else None
    labels = None
    if pandas_input is not None:
        require_order(data.axes[axis], name)
        labels = data.axes[1 - axis] if last else None
    return ArrayBatch(name, values.shape[:-1], n, labels, values, axis, pandas_input)


def require_length(name: str, n: int, fewest: int, hint: str = "") -> None:
    """Refuse series that are too short."""
    if n < fewest:
        raise ValueError(f"{name} has {n} observation(s), and needs at least {fewest}.{hint}")


def propagates(nan_policy: str) -> bool:
    """Check ``nan_policy=``, and say whether non-finite series pass as NaN."""
    if type(nan_policy) is str and nan_policy == "raise":
        return False
    return choice("nan_policy", nan_policy, ("raise", "propagate")) == "propagate"


def dated(index: Any, dates: Any) -> Any:
    """Put the dates of a panel's entity in the place of positions."""
    return dates[index] if dates is not None and index.name == POSITION else index


def require_same_coordinates(name: str, one: Any, other_name: str, other: Any) -> None:
    """Refuse two DataArrays that NumPy's broadcasting would pair wrongly."""
    for first, second in zip(one.dims[::-1], other.dims[::-1], strict=False):
        labels = one.indexes.get(first), other.indexes.get(second)
        if first != second or not (
            labels[0] is None or labels[1] is None or labels[0].equals(labels[1])
        ):
            raise ValueError(
                f"The dims or coordinates of {name} and {other_name} differ. Align them first, "
                "with xarray.align and transpose."
            )
