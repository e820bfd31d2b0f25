"""Turn users' data into arrays of real numbers, without a copy where the kernels can read them."""

import numbers
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_pandas(data: Any) -> bool:
    """Tell a Series or DataFrame, without importing pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, (pandas.Series, pandas.DataFrame))


def position_text(index: tuple[Any, ...]) -> str:
    """Word an index into an array."""
    position = tuple(map(int, index))
    return f"position {position[0] if len(position) == 1 else position}"


def real_array(data: Any, name: str) -> NDArray[Any]:
    """Return ``data`` as real numbers; masked and missing values become NaN."""
    values = data if type(data) is np.ndarray else _as_array(data, name)
    kind = values.dtype.kind
    if kind in "fiu":
        odd_float = kind == "f" and values.itemsize not in (4, 8)
        return values.astype(np.float64) if odd_float or not values.dtype.isnative else values
    if kind == "b":
        return values.view(np.uint8)
    if kind == "c" and values.size:
        first = np.unravel_index(np.argmax(values.imag != 0), values.shape)
        raise TypeError(
            f"{name} is complex ({values[first]} at {position_text(first)}). "
            "Pass its real part or its modulus."
        )
    if kind in "OUST":
        return _from_objects(np.array(data, dtype=object), name)
    raise TypeError(
        f"{name} holds values of type {values.dtype} from position 0 on. Pass real numbers."
    )


def _as_array(data: Any, name: str) -> NDArray[Any]:
    if type(data).__name__ == "LazyFrame":
        raise TypeError(f"{name} is a lazy frame. Call .collect() on it.")
    if hasattr(data, "column_names") and data.column_names:  # pyarrow's tables
        return np.column_stack([real_array(data[key], name) for key in data.column_names])
    if is_pandas(data):
        dtypes = list(data.dtypes) if data.ndim == 2 else [data.dtype]
        if all(dtype.kind in "fiub" for dtype in dtypes):
            plain = len(set(dtypes)) == 1 and isinstance(dtypes[0], np.dtype)
            return np.asarray(data if plain else data.to_numpy(np.float64, na_value=np.nan))
    try:
        values = np.asarray(data)
    except ValueError:
        raise ValueError(
            f"{name} is not a rectangular array. The series of a batch must be equally long."
        ) from None
    rows = data if isinstance(data, (list, tuple)) and values.ndim > 1 else [data]
    if values.dtype.kind in "fiub" and any(map(np.ma.is_masked, rows)):
        return np.where(np.ma.getmaskarray(np.ma.array(data)), np.nan, values)
    return values


def _from_objects(objects: NDArray[Any], name: str) -> NDArray[Any]:
    from decimal import Decimal

    values = np.empty(objects.shape)
    missing = getattr(sys.modules.get("pandas"), "NA", None)
    for index, item in np.ndenumerate(objects):
        if item is None or item is missing:
            values[index] = np.nan
        elif isinstance(item, numbers.Real | Decimal):
            values[index] = float(item)
        else:
            kind = "text" if isinstance(item, (str, bytes)) else f"a {type(item).__name__}"
            place = f" at {position_text(index)}" if index else ""
            panel = (
                ", or for long data lmcore.panel" if objects.ndim == 2 and kind == "text" else ""
            )
            raise TypeError(f"{name} holds {kind}{place}: {item!r:.60}. Pass real numbers{panel}.")
    return values
