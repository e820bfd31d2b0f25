"""The fields of a result as flat columns, for its table and for Monte Carlo studies."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._core.types import Columns
from .._input.conversion import is_pandas
from .._input.frames import is_xarray
from .._input.status import Status
from .axes import Axis, field_axes
from .parts import time_axis, time_last

_Leaves = Iterator[tuple[str, Axis, Any]]


def leaves(result: Any) -> _Leaves:
    """Yield each field by name, out of any dicts and named tuples; inner results are left out."""
    for name in field_axes(type(result)):
        if (axis := result._axis_of(name)).kind != "state":
            yield from _unpacked(name, axis, getattr(result, name))


def _unpacked(name: str, axis: Axis, value: Any) -> _Leaves:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _unpacked(key if name == "parameters" else f"{name} of {key}", axis, item)
    elif hasattr(value, "_asdict"):
        yield from ((f"{inner} of {name}", axis, x) for inner, x in value._asdict().items())
    elif value is not None and axis.kind != "result":
        yield name, axis, value


def by_series(result: Any, shared: bool = False) -> Columns:
    """Give a column for each number of a series, and for each element of its rows."""
    found: Columns = {}
    shape = result._shape
    for name, axis, value in leaves(result):
        if name.startswith("_") or not axis.tabled:
            continue
        extra = np.ndim(value) - len(shape) if axis.kind == "series" or axis.columns else -1
        if extra == 0:
            found[name] = np.ravel(value)
        elif extra == 1:
            rows = time_last(result, value) if axis.kind == "time" else np.asarray(value)
            rows = rows.reshape(math.prod(shape), rows.shape[-1])
            found |= {f"{name}[{k}]": column for k, column in enumerate(rows.T)}
        elif shared and np.isscalar(value):
            found[name] = value
    return found


def tabulated(result: Any) -> tuple[tuple[str, ...], tuple[tuple[Any, ...], ...]]:
    """Give the header and the rows: one for each series, or for each of its times."""
    shape, own = result._shape, list(leaves(result))
    count = math.prod(shape)
    paths = {name: x for name, axis, x in own if axis.kind == "time" and np.ndim(x)}
    labels = (
        x.axes[axis.kind == "time" and 1 - time_axis(result, x)]
        for _, axis, x in own
        if is_pandas(x)
    )
    head = {"series": np.fromiter(next(labels, range(count)), object)} if shape else {}
    for _, axis, x in own if shape else ():
        if is_xarray(x) and axis.kind == "series":
            places = x.to_series().index
            head = {str(dim): np.array(places.get_level_values(dim), object) for dim in x.dims}
    if paths and not any(axis.kind == "series" and name != "status" for name, axis, _ in own):
        title, times = _times(result, next(iter(paths.values())))
        columns = {name: np.repeat(x, len(times)) for name, x in head.items()}
        columns[title], count = np.tile(np.fromiter(times, object), count), count * len(times)
        columns |= {name: time_last(result, x).ravel() for name, x in paths.items()}
    else:
        columns = head | by_series(result, shared=True)
    cells = {name: np.broadcast_to(x, count).tolist() for name, x in columns.items()}
    if "status" in cells:
        cells["status"] = [Status(code).name for code in cells["status"]]
    return tuple(cells), tuple(zip(*cells.values(), strict=True))


def _times(result: Any, path: Any) -> tuple[str, Any]:
    axis = time_axis(result, path)
    if not (is_pandas(path) or is_xarray(path)):
        return "position", range(path.shape[axis])
    index = path.axes[axis] if is_pandas(path) else path.get_index(path.dims[axis])
    return str(index.name or "time"), index
