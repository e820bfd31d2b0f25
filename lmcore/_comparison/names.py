"""Find several forecasts or models in one argument, and name them."""

from typing import Any

import numpy as np

from .._input.conversion import is_pandas
from .._input.frames import is_xarray
from .._input.sets import keyed_series, series_name


def by_forecast(actual: Any, forecasts: Any, axis: Any) -> Any:
    """Turn a matrix so that `named_forecasts` finds the forecasts in it."""
    shape: tuple[int, ...] = getattr(forecasts, "shape", ())
    if len(shape) != 2:
        return forecasts
    if is_pandas(forecasts):
        return forecasts.T if axis in (1, -1) and np.shape(actual) == shape[1:] else forecasts
    if hasattr(forecasts, "columns") or is_xarray(forecasts) or np.shape(actual) != shape[:1]:
        return forecasts
    if axis in (0, -2):
        return np.transpose(forecasts)
    if shape[0] != shape[1]:
        raise ValueError(f"forecasts has shape {shape}. If each column is a forecast, pass axis=0.")
    return forecasts


def named_forecasts(forecasts: Any) -> list[tuple[str, Any]]:
    """Check ``forecasts=``."""
    return [(str(key), values) for key, values in keyed_series(forecasts, "forecasts", "forecast")]


def pair_names(
    first: Any, second: Any, usual: tuple[str, str] = ("forecast1", "forecast2")
) -> tuple[str, str]:
    """Name two forecasts."""
    names = (series_name(first, usual[0]), series_name(second, usual[1]))
    return usual if names[0] == names[1] else names
