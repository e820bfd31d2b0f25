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


def _transformed(averages: Floats, target: str) -> Floats:
    if target == "average":
        return averages
    return np.log(np.where(averages > 0, MONTH * averages, np.nan))
