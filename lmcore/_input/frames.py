"""Data frames and labelled arrays of any library. narwhals reads those that are not pandas'."""

import sys
from typing import Any

import numpy as np

from .conversion import is_pandas
from .dates import TIME_HEADERS, plain_name
from .time_axis import as_dates, as_time_axis

_LIBRARIES = ("polars", "pyarrow")
_TIME_DIMENSIONS = ("time", "date", "t", "datetime", "timestamp", "period")


def is_xarray(data: Any) -> bool:
    """Tell a DataArray, without importing xarray."""
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(data, xarray.DataArray)


def foreign(data: Any) -> Any:
    """Give a polars or pyarrow frame or column as narwhals holds it; anything else gives None."""
    if type(data).__module__.partition(".")[0] not in _LIBRARIES:
        return None
    import narwhals

    if type(data).__module__.startswith("pyarrow"):
        pyarrow = sys.modules["pyarrow"]
        if isinstance(data, pyarrow.Array | pyarrow.ChunkedArray):
            data = _with_nulls(data if hasattr(data, "chunks") else pyarrow.chunked_array([data]))
        elif isinstance(data, pyarrow.Table | pyarrow.RecordBatch):
            data = pyarrow.table(list(map(_with_nulls, data.columns)), names=data.column_names)
    found = narwhals.from_native(data, allow_series=True, pass_through=True)
    return found if isinstance(found, narwhals.DataFrame | narwhals.Series) else None


def _with_nulls(column: Any) -> Any:
    """Decode a pyarrow dictionary that has nulls: on its way to NumPy they would become values."""
    coded = column.null_count and hasattr(column.type, "index_type")
    return column.cast(column.type.value_type) if coded else column


def column_to_pandas(column: Any) -> Any:
    """Convert a narwhals column, with its time zone. polars' own way needs pyarrow."""
    import pandas

    if zone := getattr(column.dtype, "time_zone", None):
        instants = column.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
        return pandas.Series(instants, name=column.name).dt.tz_localize("UTC").dt.tz_convert(zone)
    return pandas.Series(column.to_numpy(), name=column.name)


def to_pandas(data: Any) -> Any:
    """Give any library's frame as a DataFrame, and leave all else as it is."""
    if (frame := foreign(data)) is not None and hasattr(frame, "columns"):
        import pandas

        return pandas.DataFrame({name: column_to_pandas(frame[name]) for name in frame.columns})
    if type(data).__name__ == "Dataset" and hasattr(data, "to_dataframe"):
        return data.reset_coords(drop=True).to_dataframe()
    return data


def with_time_axis(data: Any, name: str) -> Any:
    """Give a frame that has a column of dates as a DataFrame that is indexed by them."""
    if type(data).__name__ == "Panel":
        np.asarray(data)  # which says that it is one
    if (frame := foreign(data)) is not None:
        data, kinds = frame.to_native(), getattr(frame, "schema", {}).items()
        if all(kind.is_numeric() and not _may_name_time(key) for key, kind in kinds):
            return data
    table = to_pandas(data)
    if not is_pandas(table) or table.ndim != 2 or table.shape[1] < 2:
        return table if frame is None else data
    suspects = (
        k
        for k, (key, kind) in enumerate(zip(table.columns, table.dtypes, strict=True))
        if kind.kind not in "fiub" or _may_name_time(key)
    )
    dated = {k: times for k in suspects if (times := as_time_axis(table.iloc[:, k])) is not None}
    if not dated:
        return table if frame is None else data
    if len(dated) > 1:
        raise ValueError(
            f"{name} has several columns of dates: {', '.join(map(repr, table.columns[[*dated]]))}."
            " Keep the one that is its time axis."
        )
    position, times = dated.popitem()
    return table.iloc[:, np.arange(table.shape[1]) != position].set_axis(times)


def _may_name_time(name: Any) -> bool:
    return isinstance(name, str) and plain_name(name) in TIME_HEADERS


def columns_of(data: Any, name: str) -> list[tuple[Any, Any]] | None:
    """Give the named series of any library's frame, without its dates; None for anything else."""
    data = with_time_axis(data, name)
    if is_pandas(data):
        return list(data.items()) if data.ndim == 2 else None
    names = getattr(data, "column_names", None) or getattr(data, "columns", None)
    return None if names is None else [(key, data[key]) for key in names]


def time_dimension(array: Any, name: str) -> int:
    """Find time among the dimensions of a DataArray: by its dates, by its name, or else last."""
    dims = list(array.dims)
    dated = [
        k for k, dim in enumerate(dims) if dim in array.indexes and is_dated(array.indexes[dim])
    ]
    named = [k for k, dim in enumerate(dims) if plain_name(dim) in _TIME_DIMENSIONS]
    found = [k for k in dated if k in named] or dated or named
    if len(found) > 1:
        raise ValueError(f"Several dims of {name} could be time: {dims}. Name one as axis.")
    return found[0] if found else len(dims) - 1


def is_dated(index: Any) -> bool:
    """Tell an index that surely holds dates."""
    kinds = ("DatetimeIndex", "PeriodIndex", "CFTimeIndex")
    return type(index if index.nlevels > 1 else as_dates(index)).__name__ in kinds


def along_new_axis(template: Any, values: Any, axis: int, dim: Any, labels: Any) -> Any:
    """Label an array that has the dimensions of a DataArray, and one more at ``axis``."""
    dims = [*template.dims]
    dims.insert(axis, dim)
    coordinates = dict(template.coords)
    if labels is not None:
        coordinates[dim] = sys.modules["pandas"].Index(labels, name=dim)
    return type(template)(values, coordinates, dims)
