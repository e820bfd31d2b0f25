"""Daily variances on a monthly scale, and their distance from the VIX."""

from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core import backend
from .._core.arguments import at_most, choice, integer
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Data, Floats, NanPolicy
from .._input.alignment import aligned, broadcast
from .._input.batch import ArrayBatch, as_batch, propagates
from .._output.axes import Path
from .._routes.panels import over_panels

MONTH = backend.kernels.month  # trading days
_GAPS = "Fill or remove it, or pass nan_policy='propagate' to get NaN where it enters."


@public_in("lmcore.realized")
@over_panels()
def monthly(
    x: Data, days: int = MONTH, *, axis: int | None = None, nan_policy: NanPolicy = "raise"
) -> Path:
    """Give 22 times the average of the last ``days`` values, which is RV^(days) in the papers.

    Parameters
    ----------
    x : array_like
        Daily values: one series or a batch.
    days : int
        The span of the average.
    axis, nan_policy
        As in `lmcore.periodogram`.

    Returns
    -------
    ndarray, Series or DataFrame
        Shaped like ``x``, with NaN for the first ``days - 1`` days.

    References
    ----------
    Corsi (2009); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> lm.realized.monthly([1, 2, 3, 4], days=2).round(2).tolist()
    [nan, 33.0, 55.0, 77.0]
    """
    batch, days = as_batch(x, "x", axis, min_length=1), integer("days", days, 1)
    at_most("days", days, batch.n, batch.n)
    if not propagates(nan_policy):
        batch.require_finite(_GAPS)
    sums = _sums(batch, days)
    return batch.along_time(np.pad(sums, ((0, 0), (days - 1, 0)), constant_values=np.nan))


@public_in("lmcore.realized")
@over_panels()
def variance_risk_premium(
    vix: Data,
    variance: Data,
    kind: Literal["variance", "log", "volatility"] = "variance",
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
) -> Path:
    """Give an ex-post variance risk premium (Will 2018, chapter 3).

    It compares VIX^2 / 12 on each day with the realized variance of the 22 days after it.

    Parameters
    ----------
    vix : array_like
        The VIX, in index points.
    variance : array_like
        The daily realized variance on the same days, in squared percent.
    kind : {"variance", "log", "volatility"}
        The difference of the two, of their logarithms, or of their square roots.
    axis, nan_policy
        As in `lmcore.periodogram`.

    Returns
    -------
    ndarray, Series or DataFrame
        Dated by the VIX, and so 22 days shorter than the data.

    References
    ----------
    Will (2018), chapter 3.

    Examples
    --------
    >>> premium = lm.realized.variance_risk_premium(np.full(30, 18.0), np.ones(30))
    >>> round(float(np.nanmean(premium)), 2)  # 18 ** 2 / 12 - 22
    5.0
    """
    transforms: dict[str, Any] = {"variance": np.positive, "log": np.log, "volatility": np.sqrt}
    kind, propagate = choice("kind", kind, transforms), propagates(nan_policy)
    parts, shape = aligned([("vix", vix), ("variance", variance)], axis, MONTH + 1)
    for part in parts:
        if not propagate:
            part.require_finite(_GAPS)
        part.require(lambda rows: rows < 0, "Variances are not negative", "Is it a logarithm?")
    parts[0].require(lambda rows: rows > 1e150, "The VIX is at most 1e150", "Is it a missing code?")
    implied, daily = (broadcast(part, shape) for part in parts)
    with np.errstate(over="ignore"):
        sides = implied.rows(0, implied.count)[:, :-MONTH] ** 2 / 12, _sums(daily, MONTH)[:, 1:]
    if np.isinf(sides[1]).any():
        raise ValueError("A month's sum of variance overflows. Does variance hold a missing code?")
    if kind == "log" and any((side == 0).any() for side in sides):
        raise ValueError(
            "The VIX or a month's variance is zero, and has no logarithm. Check the data."
        )
    whole = [part for part in parts if part.shape == shape] or [implied]
    layout = max(whole, key=lambda part: part.pandas_input is not None)
    index = None if layout.index is None else layout.index[:-MONTH]
    premium = transforms[kind](sides[0]) - transforms[kind](sides[1])
    return layout.along_time(premium, index, getattr(index, "name", None))


def _sums(batch: ArrayBatch, days: int) -> Floats:
    require_memory(3 * batch.count * batch.n, f"The monthly {batch.name}")
    with np.errstate(invalid="ignore"):
        sums: Floats = sliding_window_view(batch.rows(0, batch.count), days, axis=-1).sum(axis=-1)
    return sums * (MONTH / days)
