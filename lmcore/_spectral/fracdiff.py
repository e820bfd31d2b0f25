"""Fractional differencing and integration."""

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import has_dimensions, real
from .._core.machine import require_memory, worker_count
from .._core.public import public_in
from .._core.types import AlongTime, Floats, NanPolicy
from .._input.batch import as_batch
from .._input.panel_result import over_panels
from .._input.status import propagates, report_rows

_LARGEST_ORDER = backend.kernels.highest_filter_order


def check_order(d: float | Floats, name: str = "d") -> None:
    """Refuse an order of differencing that double precision cannot carry."""
    if abs(d) > _LARGEST_ORDER if isinstance(d, float) else (np.abs(d) > _LARGEST_ORDER).any():
        raise ValueError(f"{name} must lie between -{_LARGEST_ORDER} and {_LARGEST_ORDER}.")


@public_in("lmcore")
@over_panels()
def fracdiff(
    x: ArrayLike,
    d: ArrayLike,
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> AlongTime:
    """Apply the filter (1 - L)^d, with zeros before the sample.

    The mean is not removed; the filter turns a nonzero mean into a trend.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    d : float or array_like
        The order, or one for each series. A negative order integrates.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    ndarray, Series or DataFrame
        Shaped like ``x``.

    References
    ----------
    Hosking (1981).

    Examples
    --------
    >>> lm.fracdiff([1, 0, 0, 0], d=0.5).round(4).tolist()
    [1.0, -0.5, -0.125, -0.0625]
    """
    batch = as_batch(x, "x", axis, min_length=1)
    propagate = propagates(nan_policy)
    orders: float | Floats
    if has_dimensions(d):
        orders = batch.parameter("d", d)
        if not propagate and (missing := np.flatnonzero(np.isnan(orders))).size:
            raise ValueError(
                f"d is NaN for {batch.series_text(int(missing[0]))}. "
                "Pass nan_policy='propagate' to get NaN for that series."
            )
    else:
        orders = real("d", d)
    check_order(orders)
    require_memory(batch.count * batch.n, "The filtered x")
    rows, codes = backend.kernels.fracdiff(batch.source(), orders, worker_count(workers))
    report_rows(batch, rows, codes, propagate)
    return batch.along_time(rows)
