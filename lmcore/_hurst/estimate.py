"""Estimate the Hurst exponent."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import boolean, choice, default_frequencies, integer
from .._core.machine import require_memory, worker_count
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Counts, Floats, NanPolicy, PerSeries
from .._core.warnings import BoundaryWarning, NonStationaryWarning, is_muted, warn, warn_ignored
from .._inference.analysis import Request, WhittleSpec, analyse
from .._input.batch import SCRATCH, ArrayBatch, as_batch
from .._input.panel_result import over_panels
from .._input.status import propagates, report, status_field
from .._input.tasks import run_task
from .._output.result import Result
from .lines import block_sizes, daubechies, line_of, octaves

# With the options that each uses.
_METHODS = {
    "whittle": (),
    "dfa": ("scales", "order", "both_ends"),
    "rs": ("scales", "corrected"),
    "wavelet": ("scales", "moments"),
    "aggregated-variance": ("scales",),
}
_MIN_LENGTH, _MOST_MOMENTS = 8, 10


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HurstEstimate(Result):
    """The result of `hurst`. A batch has arrays in the fields up to ``status``.

    Attributes
    ----------
    hurst, d : float
        The estimate of H, and H - 1/2.
    se : float
        Its standard error under fractional Gaussian noise, for "whittle" and "wavelet". The other
        regressions have no valid one, and give NaN.
    status : Status
        Why a series has NaN.
    method : str
        The estimator.
    n : int
        The length of the series.
    scales : ndarray
        The block sizes, or 2 to the power of the octaves; none for "whittle".
    points, fitted : ndarray
        For each scale, along a last axis: the logarithm of the fluctuation measure after any
        correction, and the fitted line.

    References
    ----------
    Hurst (1951); Fox and Taqqu (1986).

    Examples
    --------
    >>> result = lm.hurst(lm.simulate.fgn(2000, d=0.2, rng=4))
    >>> round(result.hurst, 2), round(result.d, 2), round(result.se, 3)
    (0.71, 0.21, 0.015)
    """

    hurst: PerSeries
    d: PerSeries
    se: PerSeries
    status: PerSeries
    method: str
    n: int
    scales: Floats = field(repr=False)
    points: Floats = field(repr=False)
    fitted: Floats = field(repr=False)


@public_in("lmcore")
@over_panels()
def hurst(
    x: ArrayLike,
    method: str = "whittle",
    *,
    scales: Counts | None = None,
    order: int = 1,
    both_ends: bool = True,
    corrected: bool = True,
    moments: int = 2,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> HurstEstimate:
    """Estimate the Hurst exponent H = d + 1/2 of a stationary series.

    Pass returns or other increments, not their running sum. Short-run dynamics bias all these
    estimators; `local_whittle` and `fit_arfima` allow for them.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    method : {"whittle", "dfa", "rs", "wavelet", "aggregated-variance"}
        Whittle's likelihood for fractional Gaussian noise, with H from 0.01 to 0.99; detrended
        fluctuation analysis; the rescaled range; Daubechies wavelets; or the variance of block
        means.
    scales : sequence of int, optional
        The block sizes. By default four to an octave, from 8 to n / 4, or for "aggregated-variance"
        from 2 to n / 20. For "wavelet", the octaves: by default from 2 to the last with four
        coefficients. Short series get wider ranges, so that there are two scales.
    order : int
        The degree of the polynomials of "dfa", up to 3.
    both_ends : bool
        Whether "dfa" also takes the blocks that are counted from the end.
    corrected : bool
        Whether "rs" allows for the mean of R/S under white noise.
    moments : int
        The vanishing moments of the wavelet, up to 10.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    HurstEstimate

    Warns
    -----
    NonStationaryWarning
        If the series looks like a path, and not like its increments.
    BoundaryWarning
        Otherwise, if "whittle" ends on a bound.

    References
    ----------
    Fox and Taqqu (1986); Peng et al. (1994); Hurst (1951); Anis and Lloyd (1976); Veitch and Abry
    (1999); Taqqu, Teverovsky and Willinger (1995).

    Examples
    --------
    >>> round(lm.hurst(lm.simulate.fgn(5000, 0.2, rng=1)).hurst, 1)
    0.7
    """
    batch, method = as_batch(x, "x", axis, _MIN_LENGTH), choice("method", method, _METHODS)
    given = {
        "scales": scales,
        "order": order,
        "both_ends": both_ends,
        "corrected": corrected,
        "moments": moments,
    }
    warn_ignored(defaults(hurst), method, given, [k for k in given if k not in _METHODS[method]])
    workers = worker_count(workers)
    if method == "whittle":
        rows, codes = run_task(
            batch, backend.kernels.fgn_whittle_task(batch.n), nan_policy, workers
        )
        (estimates, errors), sizes = rows.T.copy(), np.empty(0)
        points = fitted = rows[:, :0]
    else:
        estimates, errors, codes, sizes, points, fitted = _by_line(
            batch, method, given, nan_policy, workers
        )
    looks_summed = _warn_of_paths(batch, workers)
    if (
        method == "whittle"
        and not looks_summed
        and np.isin(estimates, backend.kernels.hurst_range).any()
    ):
        warn(
            "An estimate of H lies on a bound. Check for over-differencing, or strong short-run "
            "dynamics.",
            BoundaryWarning,
        )
    return HurstEstimate(
        hurst=batch.per_series(estimates),
        d=batch.per_series(estimates - 0.5),
        se=batch.per_series(errors),
        status=status_field(batch, codes),
        method=method,
        n=batch.n,
        scales=sizes.copy(),
        points=points.reshape(*batch.shape, sizes.size),
        fitted=fitted.reshape(*batch.shape, sizes.size),
    )


def _by_line(
    batch: ArrayBatch, method: str, given: dict[str, Any], nan_policy: str, workers: int
) -> tuple[Any, ...]:
    n, kernels, propagate = batch.n, backend.kernels, propagates(nan_policy)
    order, moments = integer("order", given["order"], 0), integer("moments", given["moments"], 1)
    for name, value, limit in (
        ("order", order, kernels.highest_detrending),
        ("moments", moments, _MOST_MOMENTS),
    ):
        if value > limit:
            raise ValueError(f"{name} is {value}, but the limit is {limit}.")
    wavelet = method == "wavelet"
    scales = (
        octaves(n, given["scales"], moments)
        if wavelet
        else block_sizes(n, method, given["scales"], order)
    )
    require_memory(
        SCRATCH * n * min(workers, batch.count)
        + 4 * batch.count * len(scales)
        + order * sum(scales),
        "x",
    )
    line = line_of(method, scales, boolean("corrected", given["corrected"]), n, moments)
    options = (
        order,
        boolean("both_ends", given["both_ends"]),
        daubechies(moments) if wavelet else (),
    )
    points, codes = kernels.scaling_points(batch.source(), method, scales, *options, workers)
    report(batch, codes, propagate)
    points -= line.offsets
    shares, slopes, logs = line.weights / line.weights.sum(), line.slopes, np.log(line.sizes)
    slope, level = (np.sum(points * weights, axis=1) for weights in (slopes, shares))
    fitted = level[:, None] + slope[:, None] * (logs - np.sum(shares * logs))
    error = line.factor * math.sqrt(np.sum(slopes**2 / line.weights)) if wavelet else math.nan
    return line.origin + line.factor * slope, error + 0 * slope, codes, line.sizes, points, fitted


def _warn_of_paths(batch: ArrayBatch, workers: int) -> bool:
    """Warn if local Whittle puts d above 1/2 beyond doubt."""
    if is_muted():
        return False
    m = default_frequencies(batch.n, 0.7)
    d = analyse(batch, Request(WhittleSpec(m)), workers).d
    if paths := np.count_nonzero(d > 0.5 + (1 + 4 / m) / math.sqrt(m)):
        subject = (
            f"{paths} of {batch.count} series look"
            if batch.shape
            else f"x has d = {d[0]:.2f}, and so looks"
        )
        warn(
            f"{subject} like a path, such as a price, and not like its increments. H is defined "
            "for the increments: pass numpy.diff(x).",
            NonStationaryWarning,
        )
    return bool(paths)
