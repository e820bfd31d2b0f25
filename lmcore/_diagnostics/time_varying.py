"""Kernel estimates of an AR(1) whose coefficients drift."""

import math
from dataclasses import field
from typing import Any, Generic, Literal, NamedTuple

import numpy as np

from .._core import backend
from .._core.arguments import choice, probability, real
from .._core.public import public_in
from .._core.types import AlongTime, PerSeries
from .._core.warnings import DegenerateSeriesWarning, warn
from .._distributions.null import Student
from .._input.batch import Batch
from .._input.tasks import run_task
from .._output.axes import Code
from .._output.result import Result, record
from .._routes.procedure import Plan, procedure


@public_in("lmcore")
class Band(NamedTuple, Generic[AlongTime]):
    """A path, its standard errors, and its pointwise confidence band; each shaped like the data.

    Examples
    --------
    >>> x = lm.simulate.arfima(500, d=0.0, rng=1)
    >>> band = lm.time_varying_ar(x).ar
    >>> [round(float(path[250]), 2) for path in (band.low, band.estimate, band.high)]
    [-0.12, 0.05, 0.21]
    """

    estimate: AlongTime
    se: AlongTime
    low: AlongTime
    high: AlongTime


@public_in("lmcore")
@record
class TimeVaryingAR(Result[PerSeries], Generic[PerSeries, AlongTime]):
    """The result of `time_varying_ar`.

    Attributes
    ----------
    attractor, ar, intercept : Band
        The local mean, the AR coefficient and the intercept.
    residuals : ndarray, Series or DataFrame
        Each from the estimates at its own time. The first is NaN.
    kernel, bandwidth, confidence_level
        As used.
    status : Status
        Why a series is all NaN.

    References
    ----------
    Giraitis, Kapetanios and Yates (2014).

    Examples
    --------
    >>> x = lm.simulate.arfima(500, d=0.0, rng=1)
    >>> result = lm.time_varying_ar(x)
    >>> result.kernel, round(result.bandwidth, 1), result.residuals.shape
    ('gaussian', 22.4, (500,))
    """

    attractor: Band[AlongTime] = field(repr=False)
    ar: Band[AlongTime] = field(repr=False)
    intercept: Band[AlongTime] = field(repr=False)
    residuals: AlongTime
    kernel: str
    bandwidth: float
    confidence_level: float
    status: Code


@public_in("lmcore")
@procedure(min_length=4)
def time_varying_ar(
    x: Batch,
    kernel: Literal["flat", "epanechnikov", "gaussian"] = "gaussian",
    bandwidth: float | None = None,
    *,
    confidence_level: float = 0.9,
) -> Plan[TimeVaryingAR]:
    """Estimate ``x_t = a_t + r_t x_(t-1) + u_t`` by kernels (Giraitis, Kapetanios and Yates 2014).

    The sums are two-sided, so the estimates at t use later data too. They cost O(n log n).

    Parameters
    ----------
    x : array_like
        One series or a batch.
    kernel : {"gaussian", "epanechnikov", "flat"}
        Observation k has the weight K((t - k) / bandwidth).
    bandwidth : float, optional
        At least 2. By default sqrt(n).
    confidence_level : float
        The coverage of the bands, which leave out the bias from smoothing.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    TimeVaryingAR

    Warns
    -----
    DegenerateSeriesWarning
        If a series is constant over a whole window; its AR coefficient is NaN there.

    References
    ----------
    Giraitis, Kapetanios and Yates (2014).

    Examples
    --------
    >>> x = lm.simulate.locally_stationary(2000, ar=lambda tau: tau - 0.5, rng=1)
    >>> lm.time_varying_ar(x, bandwidth=200).ar.estimate[[200, 1800]].round(1).tolist()
    [-0.4, 0.3]
    """
    window, width = checked_smoothing(x.n, kernel, bandwidth)
    task = backend.kernels.time_varying_task(x.n, window, width)
    level = probability("confidence_level", confidence_level)
    reach = float(Student().isf((1 - level) / 2))
    settled = {"kernel": window, "bandwidth": width, "confidence_level": level}

    def run(batch: Batch) -> TimeVaryingAR:
        rows, codes = run_task(batch, task)
        *paths, residuals = np.split(rows, 7, axis=1)
        if (gaps := np.isnan(paths[1]) & (codes == 0)[:, None]).any():
            warn(
                f"x is constant around {gaps.sum()} time(s), where only the attractor is "
                "estimated. Raise bandwidth.",
                DegenerateSeriesWarning,
                gaps,
            )
        bands = {
            name: Band(path, se, path - reach * se, path + reach * se)
            for name, path, se in zip(
                ("attractor", "ar", "intercept"), paths, paths[3:], strict=False
            )
        }
        return TimeVaryingAR._of(batch, residuals=residuals, status=codes, **bands | settled)

    return run


def checked_smoothing(n: int, kernel: Any, bandwidth: Any) -> tuple[str, float]:
    """Check ``kernel=`` and ``bandwidth=``, and give them as the kernels take them."""
    width = math.sqrt(n) if bandwidth is None else real("bandwidth", bandwidth)
    if width < 2:
        raise ValueError(f"bandwidth counts observations, and must be at least 2; got {bandwidth}.")
    return choice("kernel", kernel, backend.kernels.smoothing_kernels), width
