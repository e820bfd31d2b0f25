"""Estimate the Hurst exponent."""

import math
from dataclasses import field
from typing import Any, Literal

import numpy as np

from .._core import backend
from .._core.arguments import boolean, choice, default_frequencies, integer
from .._core.machine import require_memory
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Columns, Counts, Floats, PerSeries
from .._core.warnings import BoundaryWarning, NonStationaryWarning, is_muted, warn, warn_ignored
from .._estimators.design import named_columns
from .._inference.analysis import whittle_kernel
from .._input.batch import SCRATCH, ArrayBatch, Batch
from .._input.status import report
from .._input.tasks import run_kernel, run_task
from .._output.axes import Code, Curve
from .._output.result import Result, main_fields, record
from .._routes.procedure import Plan, procedure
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
@record
class HurstEstimate(Result[PerSeries]):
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
    status: Code
    method: str
    n: int
    scales: Floats = field(repr=False)
    points: Curve = field(repr=False)
    fitted: Curve = field(repr=False)

    def _main(self) -> Columns:
        return main_fields(self, "hurst")


@public_in("lmcore")
@procedure(_MIN_LENGTH)
def hurst(
    x: Batch,
    method: Literal["whittle", "dfa", "rs", "wavelet", "aggregated-variance"] = "whittle",
    *,
    scales: Counts | None = None,
    order: int = 1,
    both_ends: bool = True,
    corrected: bool = True,
    moments: int = 2,
) -> Plan[HurstEstimate]:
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
    given, method = dict(locals()), choice("method", method, _METHODS)
    unused = ("scales", "order", "both_ends", "corrected", "moments")
    warn_ignored(defaults(hurst), method, given, (k for k in unused if k not in _METHODS[method]))
    estimate = _by_whittle(x.n) if method == "whittle" else _by_line(x.n, method, given)
    low, high = backend.kernels.hurst_range

    def run(batch: ArrayBatch) -> HurstEstimate:
        found = estimate(batch)
        stuck = (found["hurst"] == low) | (found["hurst"] == high)
        if not _warn_of_paths(batch) and method == "whittle" and stuck.any():
            remedy = "Check for over-differencing, or strong short-run dynamics."
            warn(f"An estimate of H lies on a bound. {remedy}", BoundaryWarning, stuck)
        return HurstEstimate._of(batch, d=found["hurst"] - 0.5, method=method, **found)

    return run


def _by_whittle(n: int) -> Plan[Columns]:
    task = backend.kernels.fgn_whittle_task(n)

    def estimate(batch: Batch) -> Columns:
        rows, codes = run_task(batch, task)
        no_line = {"scales": np.empty(0), "points": rows[:, :0], "fitted": rows[:, :0]}
        return named_columns(("hurst", "se"), rows) | no_line | {"status": codes}

    return estimate


def _by_line(n: int, method: str, given: dict[str, Any]) -> Plan[Columns]:
    kernels, wavelet = backend.kernels, method == "wavelet"
    order, moments = integer("order", given["order"], 0), integer("moments", given["moments"], 1)
    for name, value, limit in (
        ("order", order, kernels.highest_detrending),
        ("moments", moments, _MOST_MOMENTS),
    ):
        if value > limit:
            raise ValueError(f"{name} is {value}, but the limit is {limit}.")
    scales = (
        octaves(n, given["scales"], moments)
        if wavelet
        else block_sizes(n, method, given["scales"], order)
    )
    line = line_of(method, scales, boolean("corrected", given["corrected"]), n, moments)
    both_ends, taps = (
        boolean("both_ends", given["both_ends"]),
        daubechies(moments) if wavelet else (),
    )
    shares, slopes, logs = line.weights / line.weights.sum(), line.slopes, np.log(line.sizes)
    error = line.factor * math.sqrt(np.sum(slopes**2 / line.weights)) if wavelet else math.nan

    def estimate(batch: ArrayBatch) -> Columns:
        workers, count = batch.workers, batch.count
        working = SCRATCH * n * min(workers, count) + order * sum(scales)
        require_memory(working + 4 * count * len(scales), "x")
        settings = (method, scales, order, both_ends, taps)
        points, codes = kernels.scaling_points(batch.source(), *settings, workers)
        report(batch, codes)
        points -= line.offsets
        slope, level = (np.sum(points * weights, axis=1) for weights in (slopes, shares))
        fitted = level[:, None] + slope[:, None] * (logs - np.sum(shares * logs))
        found = {"hurst": line.origin + line.factor * slope, "se": error + 0 * slope}
        return found | {
            "status": codes,
            "scales": line.sizes.copy(),
            "points": points,
            "fitted": fitted,
        }

    return estimate


def _warn_of_paths(batch: ArrayBatch) -> bool:
    """Warn if local Whittle puts d above 1/2 beyond doubt."""
    if is_muted():
        return False
    m = default_frequencies(batch.n, 0.7)
    d = run_kernel(batch, whittle_kernel(m))["d"]
    if (paths := d > 0.5 + (1 + 4 / m) / math.sqrt(m)).any():
        subject = (
            f"{batch.tally(paths)} look" if batch.shape else f"x has d = {d[0]:.2f}, and so looks"
        )
        warn(
            f"{subject} like a path, such as a price, and not like its increments. H is defined "
            "for the increments: pass numpy.diff(x).",
            NonStationaryWarning,
            paths,
        )
    return bool(paths.any())
