"""Fractional differencing and integration."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import DataError, has_dimensions, real
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Floats
from .._input.batch import ArrayBatch, Batch
from .._input.status import report_rows
from .._output.axes import Path
from .._routes.procedure import Plan, procedure

_LARGEST_ORDER = backend.kernels.highest_filter_order


def check_order(d: float | Floats, name: str = "d") -> None:
    """Refuse an order of differencing that double precision cannot carry."""
    if abs(d) > _LARGEST_ORDER if isinstance(d, float) else (np.abs(d) > _LARGEST_ORDER).any():
        raise ValueError(f"{name} must lie between -{_LARGEST_ORDER} and {_LARGEST_ORDER}.")


@public_in("lmcore")
@procedure(min_length=1)
def fracdiff(
    x: Batch,
    d: ArrayLike,
) -> Plan[Path]:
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
    shared = None if has_dimensions(d) else real("d", d)

    def run(batch: ArrayBatch) -> Any:
        orders = batch.parameter("d", d) if shared is None else shared
        if shared is None and not batch.propagate and (missing := np.isnan(orders)).any():
            raise DataError(
                f"d is NaN for {batch.series_text(int(missing.argmax()))}. "
                "Pass nan_policy='propagate' to get NaN for that series."
            )
        check_order(orders)
        require_memory(batch.count * batch.n, "The filtered x")
        rows, codes = backend.kernels.fracdiff(batch.source(), orders, batch.workers)
        report_rows(batch, rows, codes)
        return batch.along_time(rows)

    return run
