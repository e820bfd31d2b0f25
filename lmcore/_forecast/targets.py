"""What a backtest forecasts at horizon h: the value then, or the average up to it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .._core.types import Floats
from .._realized.monthly import MONTH

TARGETS = ("value", "average", "log-monthly")


def outcomes(y: Floats, horizon: int, target: str) -> Floats:
    """Give the targets of the origins 0, 1, ..., where ``y`` follows origin 0."""
    if target == "value":
        return y[..., horizon - 1 :]
    with np.errstate(invalid="ignore"):
        return _transformed(sliding_window_view(y, horizon, axis=-1).mean(axis=-1), target)


def from_paths(paths: Floats, horizons: NDArray[np.int64], target: str) -> Floats:
    """Turn forecasts of the steps 1, 2, ... along the last axis into those of the targets."""
    if target == "value":
        return paths[..., horizons - 1]
    with np.errstate(invalid="ignore"):
        return _transformed(paths.cumsum(axis=-1)[..., horizons - 1] / horizons, target)


def kept_in_range(
    forecasts: Floats,
    y: Floats,
    origins: range,
    window: int,
    horizons: NDArray[np.int64],
    target: str,
) -> Floats:
    """Replace forecasts outside the range of their window's targets by the mean of those.

    They run by series, origin and horizon. An origin is a count of known observations.
    """
    import pandas

    known, kept = y[:, max(origins[0] - window, 0) : origins[-1]], forecasts.copy()
    for column, horizon in enumerate(horizons.tolist()):
        span = 1 if target == "value" else horizon
        if span > min(window, origins[0]):
            continue
        windows = pandas.DataFrame(outcomes(known, span, target).T).rolling(window - span + 1, 1)
        low, high, mean = (
            x.to_numpy().T[:, -len(origins) :]
            for x in (windows.min(), windows.max(), windows.mean())
        )
        own = kept[..., column]
        np.copyto(own, mean, where=(own < low) | (own > high))
    return kept


def _transformed(averages: Floats, target: str) -> Floats:
    if target == "average":
        return averages
    return np.log(np.where(averages > 0, MONTH * averages, np.nan))
