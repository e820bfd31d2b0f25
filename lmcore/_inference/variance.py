"""Estimates of the long-run variance."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.machine import worker_count
from .._core.public import public_in
from .._core.types import Floats, NanPolicy, PerSeries
from .._input.batch import Batch, as_batch
from .._input.one_series import Plan, one_series
from .._input.panel_result import over_panels
from .._input.status import Status, propagates, report, status_field
from .._output.result import Result, assembled
from .analysis import Analysis, KernelSpec, Request, analyse
from .plug_in import MemoryArgument, PlugIn, mac_frequencies

_SMALLEST, _LARGEST, _OK = sys.float_info.min, sys.float_info.max, Status.OK


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LongRunVariance(Result):
    """The result of `long_run_variance`. A batch has arrays in all fields but ``kernel``.

    Attributes
    ----------
    variance : float
        The estimate of n times the variance of the mean.
    bandwidth : float
        The bandwidth B, given or chosen.
    kernel : str
        The kernel.
    status : Status
        Why a series has NaN.

    References
    ----------
    Andrews (1991).

    Examples
    --------
    >>> x = lm.simulate.arfima(500, d=0.0, rng=1)
    >>> result = lm.long_run_variance(x, bandwidth=5)
    >>> round(result.variance, 2), result.bandwidth, result.kernel
    (0.95, 5.0, 'bartlett')
    """

    variance: PerSeries
    bandwidth: PerSeries
    kernel: str
    status: PerSeries


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MacVariance(Result):
    """The result of `mac_variance`. A batch has arrays in all fields but ``m``.

    Attributes
    ----------
    variance : float
        The estimate of n^(1 - 2d) times the variance of the mean.
    d : float
        The memory parameter used.
    m : int
        The number of frequencies.
    at_bound : bool
        Whether d was clipped, or lay on a bound of its estimator.
    status : Status
        Why a series has NaN.

    References
    ----------
    Robinson (2005).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> result = lm.mac_variance(x)
    >>> round(result.variance, 2), round(result.d, 2), result.m
    (1.26, 0.31, 437)
    """

    variance: PerSeries
    d: PerSeries
    m: int
    at_bound: PerSeries
    status: PerSeries


def _plan_one_by_kernel(batch: Batch, options: dict[str, Any]) -> Plan:
    spec = KernelSpec.checked(
        batch.n, options["kernel"], options["bandwidth"], options["prewhiten"]
    )
    request = Request(kernel=spec, allow_negative=bool(options["allow_negative"]))
    analysis, kernel = backend.kernels.one_analysis(batch.n, request), spec.kernel

    def run(values: Floats, _: Any) -> LongRunVariance | None:
        if (found := analysis(values)) is None:
            return None
        _, _, _, variance, bandwidth, _ = found
        fields = {"variance": variance, "bandwidth": bandwidth, "kernel": kernel, "status": _OK}
        return assembled(LongRunVariance, fields) if _SMALLEST <= variance <= _LARGEST else None

    return run


@public_in("lmcore")
@one_series(_plan_one_by_kernel, min_length=3)
@over_panels()
def long_run_variance(
    x: ArrayLike,
    kernel: str = "bartlett",
    bandwidth: float | str = "andrews",
    prewhiten: bool = False,
    *,
    allow_negative: bool = False,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> LongRunVariance:
    """Estimate the long-run variance of a short-memory series, ``g_0 + 2 sum_j k(j / B) g_j``.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    kernel : str
        "bartlett", "parzen", "qs", "bohman", or one of those that can give a negative estimate:
        "rectangular", "mqs", "tukey-hanning", "daniell", "trapezoid", "trapezoid-quarter".
    bandwidth : float or {"andrews", "nw94", "nw94-integer"}
        B itself, at most n; the AR(1) rule of Andrews (1991); the rule of Newey and West (1994);
        or the integer part of that, plus one. Bartlett with B = 5 weights four lags.
    prewhiten : bool
        Remove an AR(1) first, and restore it afterwards (Andrews and Monahan 1992).
    allow_negative : bool
        Return a negative estimate, where otherwise it counts as a failure.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    LongRunVariance

    References
    ----------
    Newey and West (1987, 1994); Andrews (1991); Andrews and Monahan (1992).

    Examples
    --------
    >>> x = lm.simulate.arfima(5000, d=0.0, ar=[0.5], rng=1)  # the true value is 4
    >>> round(lm.long_run_variance(x, "qs", prewhiten=True).variance, 1)
    3.9
    """
    batch = as_batch(x, "x", axis, min_length=3)
    propagate = propagates(nan_policy)
    spec = KernelSpec.checked(batch.n, kernel, bandwidth, prewhiten)
    request = Request(kernel=spec, allow_negative=bool(allow_negative))
    result = analyse(batch, request, worker_count(workers))
    _flag_out_of_range(result)
    report(batch, result.status, propagate)
    return LongRunVariance(
        variance=batch.per_series(result.variance),
        bandwidth=batch.per_series(result.bandwidth),
        kernel=spec.kernel,
        status=status_field(batch, result.status),
    )


def _plan_one_by_mac(batch: Batch, options: dict[str, Any]) -> Plan | None:
    m = mac_frequencies(batch.n, options["m"], options["exponent"])
    plug_in = PlugIn.in_one_pass(batch, options["d"], options["m_d"], options["exponent_d"])
    if plug_in is None:
        return None
    analysis, limit = backend.kernels.one_analysis(batch.n, plug_in.request(m, None)), plug_in.limit

    def run(values: Floats, _: Any) -> MacVariance | None:
        if (found := analysis(values)) is None:
            return None
        _, d, _, variance, _, _ = found
        if not (_SMALLEST <= variance <= _LARGEST and -limit <= d <= limit):
            return None
        fields = {"variance": variance, "d": d, "m": m, "at_bound": False, "status": _OK}
        return assembled(MacVariance, fields)

    return run


@public_in("lmcore")
@one_series(_plan_one_by_mac, min_length=4)
@over_panels()
def mac_variance(
    x: ArrayLike,
    d: MemoryArgument = None,
    m: int | None = None,
    *,
    exponent: float | None = None,
    m_d: int | None = None,
    exponent_d: float = 0.65,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> MacVariance:
    """Estimate the long-run variance under long memory, by the MAC method of Robinson (2005).

    Parameters
    ----------
    x : array_like
        One series or a batch.
    d, m, exponent, m_d, exponent_d
        As in `mean_test`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MacVariance

    References
    ----------
    Robinson (2005).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> round(lm.mac_variance(x, d=0.3).variance, 2)
    1.23
    """
    batch = as_batch(x, "x", axis, min_length=4)
    propagate, workers = propagates(nan_policy), worker_count(workers)
    m = mac_frequencies(batch.n, m, exponent)
    plug_in = PlugIn.checked(batch, d, m_d, exponent_d, workers)
    result = plug_in.analyse(batch, workers, mac_m=m)
    _flag_out_of_range(result)
    report(batch, result.status, propagate)
    plug_in.warn_at_bound(batch, result)
    return MacVariance(
        variance=batch.per_series(result.variance),
        d=batch.per_series(plug_in.clipped(result)),
        m=m,
        at_bound=batch.per_series(result.at_bound),
        status=status_field(batch, result.status),
    )


def _flag_out_of_range(result: Analysis) -> None:
    """Flag variances that overflow or underflow. Tests need only their roots, which do not."""
    size = abs(result.variance)
    if np.count_nonzero(lost := (size < _SMALLEST) | (size == np.inf)):
        result.status[lost] = Status.OUT_OF_RANGE
        result.variance[lost] = np.nan
