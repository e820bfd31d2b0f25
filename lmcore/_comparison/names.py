"""Find several forecasts or models in one argument, and name them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._input.conversion import is_pandas
from .._input.frames import columns_of, is_xarray, time_dimension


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


def keyed_series(given: Any, name: str, noun: str, fewest: int = 2) -> list[tuple[Any, Any]]:
    """Give the series of an argument that has one for each forecast or model, with their keys."""
    keyed: list[tuple[Any, Any]] = []
    if isinstance(given, Mapping):
        keyed = list(given.items())
    elif (columns := columns_of(given, name)) is not None:
        keyed = columns
    elif is_xarray(given) and given.ndim > 1:
        time = given.dims[time_dimension(given, name)]
        dim = next(dim for dim in given.dims if dim != time)
        keys = given[dim].values.tolist()
        keyed = [(key, given.isel({dim: k}, drop=True)) for k, key in enumerate(keys)]
    elif isinstance(given, list | tuple) or np.ndim(given) > 1:
        numbered = [f"{noun}{k}" for k in range(1, len(given) + 1)]
        names = list(map(forecast_name, given, numbered))
        keyed = list(zip(names if len(set(names)) == len(names) else numbered, given, strict=True))
    if keyed and np.isscalar(keyed[0][1]):
        keyed = []
    require_keys([key for key, _ in keyed], name, noun, fewest)
    return keyed


def require_keys(keys: list[Any], name: str, noun: str, fewest: int = 2) -> None:
    """Refuse too few series, and names that are repeated."""
    if len(keys) < fewest:
        raise ValueError(
            f"{name} must hold at least {f'two {noun}s' if fewest == 2 else f'one {noun}'}: a dict "
            "by name, a DataFrame with one in each column, or a list."
        )
    if len(set(map(str, keys))) < len(keys):
        raise ValueError(f"Two of the {noun}s in {name} have the same name. Rename one.")


def forecast_name(forecast: Any, default: str) -> str:
    """Return the name of a Series or DataArray, or the default."""
    name = forecast.name if type(forecast).__name__ in ("Series", "DataArray") else None
    return default if name is None or (isinstance(name, str) and not name) else str(name)


def pair_names(
    first: Any, second: Any, usual: tuple[str, str] = ("forecast1", "forecast2")
) -> tuple[str, str]:
    """Name two forecasts."""
    names = (forecast_name(first, usual[0]), forecast_name(second, usual[1]))
    return usual if names[0] == names[1] else names
