"""Tests of the mean of a dependent series."""

from .._core.choices import Alternative, BandwidthRule, KernelName, MeanTestMethod
from .._core.planners import defaults
from .._core.public import public_in
from .._input.batch import Batch
from .._routes.procedure import Plan, procedure
from .mean_plan import MIN_LENGTH, MeanTest
from .plug_in import MemoryArgument
from .result import MeanTestResult


@public_in("lmcore")
@procedure(MIN_LENGTH)
def mean_test(
    z: Batch,
    method: MeanTestMethod = "efb",
    kernel: KernelName | None = None,
    b: float = 0.6,
    d: MemoryArgument = None,
    alternative: Alternative = "two-sided",
    *,
    null_mean: float = 0.0,
    horizon: int = 1,
    bandwidth: float | BandwidthRule | None = None,
    prewhiten: bool = False,
    m: int | None = None,
    exponent: float | None = None,
    m_d: int | None = None,
    exponent_d: float | None = None,
) -> Plan[MeanTestResult]:
    """Test the mean of a series with short or long memory.

    "low-frequency" holds its size in the most cases, and at any horizon.

    Parameters
    ----------
    z : array_like
        One series or a batch.
    method : str
        Valid under short memory only:

        - "dm": ``horizon - 1`` autocovariances (Diebold and Mariano 1995).
        - "hln": the same, corrected for small samples (Harvey, Leybourne and Newbold 1997).
        - "hac": a kernel with an automatic bandwidth (Andrews 1991).
        - "fixed-b": a kernel with bandwidth b n (Kiefer and Vogelsang 2005).
        - "ewc": the mean square of m cosine transforms (Lazarus, Lewis, Stock and Watson 2018).
        - "fixed-m": the mean of m periodogram ordinates (Coroneo and Iacone 2020).

        Valid for any ``|d| < 1/2``:

        - "mac": the MAC variance (Robinson 2005).
        - "efb": extended fixed-b (McElroy and Politis 2012).
        - "efb-calibrated": the same statistic, with a p-value that allows for the error in the
          estimate of d. This is lmcore's own procedure. With a known d it is "efb".
        - "low-frequency": a mixture of t tests on the lowest cosine transforms, over d and over
          short-run dynamics, noise and the overlap of errors. This is lmcore's own too.
    kernel : str, optional
        Any kernel of `long_run_variance`. The default is "bartlett", but "rectangular" for "dm"
        and "hln", where any other kernel has the bandwidth ``horizon``.
    b : float
        The bandwidth of "fixed-b" and both forms of "efb" as a share of the sample, in (0, 1].
    d : float, array_like, MemoryEstimate, str or callable, optional
        The memory for "mac" and both forms of "efb". By default it is estimated by local Whittle.
        One number counts as known, and needs ``|d| < 1/2``. Anything else counts as estimated, and
        is clipped to +-0.49: a value for each series; an estimator's result; one of lmcore's
        estimators, its name, or a ``functools.partial`` of it; or your own function, which takes
        series with time last and returns numbers or an object with the field ``d``.
    alternative : {"two-sided", "greater", "less"}
        How the mean differs from ``null_mean`` under the alternative.
    null_mean : float
        The mean under the null hypothesis.
    horizon : int
        The forecast horizon h: the errors of neighbouring forecasts overlap by h - 1 steps. Unless
        their frequencies are given, d and "mac" use at most n / 2h. "hac" and "fixed-b" ignore it.
    bandwidth : float or str, optional
        Replaces the bandwidth of "dm", "hln" and "hac"; see `long_run_variance`.
    prewhiten : bool
        For "hac"; see `long_run_variance`.
    m, exponent : optional
        The frequencies of "mac": m, or floor(n ** exponent). The default exponent is 0.8, and
        1/3 for "fixed-m". The default m of "ewc" is floor(0.4 n ** (2/3)).
    m_d, exponent_d : optional
        The same for lmcore's estimators of d, unless a partial sets its own. By default each
        estimator has its usual bandwidth, but at most n / (2 horizon).
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MeanTestResult

    Warns
    -----
    NonStationaryWarning, BoundaryWarning
        If an estimate of d was clipped from above, or from below.
    LongMemoryWarning
        If "ewc" or "fixed-m" is given a series that shows long memory.
    IgnoredOptionWarning
        If an option is given that the method does not use.

    References
    ----------
    Diebold and Mariano (1995); Harvey, Leybourne and Newbold (1997); Andrews (1991); Kiefer and
    Vogelsang (2005); Robinson (2005); McElroy and Politis (2012); Lazarus, Lewis, Stock and Watson
    (2018); Coroneo and Iacone (2020).

    Examples
    --------
    >>> z = lm.simulate.arfima(1000, d=0.4, rng=1)  # its true mean is zero
    >>> [round(lm.mean_test(z, method).pvalue, 2) for method in ("hac", "low-frequency")]
    [0.0, 0.47]
    """
    return MeanTest(MeanTestResult, z, dict(locals()), defaults(mean_test))


# What those who supply the data themselves can pass on.
MEAN_TEST_OPTIONS = frozenset(defaults(mean_test)) - {"z", "axis"}
