"""Estimates of the long-run variance."""

from .._core import backend
from .._core.arguments import boolean
from .._core.choices import BandwidthRule, KernelName
from .._core.public import public_in
from .._core.types import PerSeries
from .._input.batch import Batch
from .._output.axes import Code, Flag
from .._output.result import Result, record
from .._routes.kernel_plan import KernelPlan
from .._routes.procedure import Plan, procedure
from .analysis import KernelSpec
from .plug_in import Memory, MemoryArgument, WithMemory, mac_frequencies


@public_in("lmcore")
@record
class LongRunVariance(Result[PerSeries]):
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
    status: Code


@public_in("lmcore")
@record
class MacVariance(Result[PerSeries]):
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
    at_bound: Flag
    status: Code


@public_in("lmcore")
@procedure(min_length=3)
def long_run_variance(
    x: Batch,
    kernel: KernelName = "bartlett",
    bandwidth: float | BandwidthRule = "andrews",
    prewhiten: bool = False,
    *,
    allow_negative: bool = False,
) -> Plan[LongRunVariance]:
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
    spec = KernelSpec.checked(x.n, kernel, bandwidth, prewhiten)
    variance = spec.variance(boolean("allow_negative", allow_negative or False))
    options = backend.kernels.AnalysisOptions(variance, variance_in_range=True)
    return KernelPlan(LongRunVariance, options.kernel(), kernel=spec.kernel)


@public_in("lmcore")
@procedure(min_length=4)
def mac_variance(
    x: Batch,
    d: MemoryArgument = None,
    m: int | None = None,
    *,
    exponent: float | None = None,
    m_d: int | None = None,
    exponent_d: float | None = None,
) -> Plan[MacVariance]:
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
    m, memory = mac_frequencies(x.n, m, exponent), Memory.checked(x, d, m_d, exponent_d)
    options = memory.options(backend.kernels.Mac(m), variance_in_range=True)
    return WithMemory(MacVariance, memory, options, m=m)
