"""Tests of the mean of a dependent series."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import at_most, choice, frequency_count, integer, real
from .._core.machine import worker_count
from .._core.public import public_in
from .._core.types import Floats, NanPolicy
from .._core.warnings import NonStationaryWarning, warn, warn_ignored
from .._distributions.fixed_b import windows
from .._distributions.fixed_b.calibrated import CalibratedNull
from .._distributions.fixed_b.distribution import checked_design, null_of_test
from .._distributions.fixed_b.windows import kernel_name
from .._distributions.low_frequency import LowFrequencyNull
from .._distributions.null import ALTERNATIVES, Null, Student, pvalues, sided
from .._input.batch import Batch, as_batch
from .._input.panel_result import over_panels
from .._input.status import propagates, report, status_field
from .analysis import Analysis, KernelSpec, Request, analyse
from .plug_in import EXPONENT_D, MemoryArgument, PlugIn, mac_frequencies, memory_frequencies
from .test_result import MeanTestResult

LONG_MEMORY_METHODS = ("mac", "efb", "efb-calibrated")
_OF_MEMORY = ("horizon", "d", "m_d", "exponent_d")
# With the options that each uses.
METHODS = {
    "dm": ("horizon", "kernel", "bandwidth"),
    "hln": ("horizon", "kernel", "bandwidth"),
    "hac": ("kernel", "bandwidth", "prewhiten"),
    "fixed-b": ("kernel", "b"),
    "mac": ("m", "exponent", *_OF_MEMORY),
    "efb": ("kernel", "b", *_OF_MEMORY),
    "efb-calibrated": ("kernel", "b", *_OF_MEMORY),
    "low-frequency": ("horizon",),
}
_UNUSED = {
    method: sorted(set().union(*METHODS.values()) - {*own}) for method, own in METHODS.items()
}
_FIXED_B_METHODS = ("fixed-b", "efb", "efb-calibrated")
MIN_LENGTH = 4


@public_in("lmcore")
@over_panels()
def mean_test(
    z: ArrayLike,
    method: str = "efb",
    kernel: str | None = None,
    b: float = 0.6,
    d: MemoryArgument = None,
    alternative: str = "two-sided",
    *,
    null_mean: float = 0.0,
    horizon: int = 1,
    bandwidth: float | str | None = None,
    prewhiten: bool = False,
    m: int | None = None,
    exponent: float | None = None,
    m_d: int | None = None,
    exponent_d: float = EXPONENT_D,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> MeanTestResult:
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

        Valid for any |d| < 1/2:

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
        One number counts as known, and needs |d| < 1/2. Anything else counts as estimated, and is
        clipped to +-0.49: a value for each series; an estimator's result; one of lmcore's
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
        The frequencies of "mac": m, or floor(n ** exponent). The default exponent is 0.8.
    m_d, exponent_d : optional
        The same for lmcore's estimators of d, unless a partial sets its own.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MeanTestResult

    Warns
    -----
    NonStationaryWarning, BoundaryWarning
        If an estimate of d was clipped from above, or from below.
    IgnoredOptionWarning
        If an option is given that the method does not use.
    """
    options = Options(
        method, kernel, b, d, alternative, null_mean, horizon, bandwidth, prewhiten,
        m, exponent, m_d, exponent_d, nan_policy, workers,
    )  # fmt: skip
    return MeanTestResult(**test_fields(as_batch(z, "z", axis, MIN_LENGTH), options))


@dataclass
class Options:
    """The arguments of `mean_test`, unchecked."""

    method: Any = "efb"
    kernel: Any = None
    b: Any = 0.6
    d: Any = None
    alternative: Any = "two-sided"
    null_mean: Any = 0.0
    horizon: Any = 1
    bandwidth: Any = None
    prewhiten: Any = False
    m: Any = None
    exponent: Any = None
    m_d: Any = None
    exponent_d: Any = EXPONENT_D
    nan_policy: Any = "raise"
    workers: Any = 1
    quiet: bool = False  # leave errors and warnings to the caller


class Conclusion(NamedTuple):
    """What a test makes of an analysis, with one element for each series."""

    statistic: Floats
    pvalue: Floats
    d: Floats
    standard_error: Floats
    null: Null


class MeanTest(NamedTuple):
    """A test with checked settings, for series of one length."""

    n: int
    method: str
    alternative: str
    null_mean: float
    horizon: int
    kernel: KernelSpec | None
    mac_m: int
    options: Options

    @classmethod
    def checked(cls, n: int, options: Options) -> "MeanTest":
        """Build from the users' arguments."""
        method = choice("method", options.method, METHODS)
        alternative = choice("alternative", options.alternative, ALTERNATIVES)
        null_mean = real("null_mean", options.null_mean)
        horizon = integer("horizon", options.horizon, 1)
        at_most("horizon", horizon, n - 1, n)
        spec = _kernel_spec(method, n, horizon, options)
        mac_m = mac_frequencies(n, options.m, options.exponent, horizon) if method == "mac" else 0
        if not options.quiet:
            warn_ignored(mean_test, method, vars(options), _UNUSED[method])
        if horizon > 1 and method in LONG_MEMORY_METHODS:
            m_d = memory_frequencies(n, options.d, options.m_d, options.exponent_d, horizon)
            options = replace(options, m_d=m_d)
        return cls(n, method, alternative, null_mean, horizon, spec, mac_m, options)

    @property
    def needs_memory(self) -> bool:
        """Whether the test plugs in a d."""
        return self.method in LONG_MEMORY_METHODS

    @property
    def gives_memory(self) -> bool:
        """Whether its result has a d."""
        return self.needs_memory or self.method == "low-frequency"

    def request(self, plug_in: PlugIn | None) -> Request:
        """Say what the kernel must compute."""
        if self.method == "low-frequency":
            return Request(horizon=self.horizon)
        if plug_in:
            return plug_in.request(self.mac_m, self.kernel)
        return Request(kernel=self.kernel, allow_negative=self.method == "fixed-b")

    def conclude(self, result: Analysis, plug_in: PlugIn | None, workers: int) -> Conclusion:
        """Turn the answer to the `request` into statistics and p-values."""
        if self.method == "low-frequency":
            return self._by_mixture(result, workers)
        n, horizon, standard_error = self.n, self.horizon, result.standard_error
        d = plug_in.clipped(plug_in.settle(result)) if plug_in else np.zeros(result.mean.size)
        null: Null = Student()
        if self.method == "hln":
            null = Student(n - 1)
            standard_error *= n / math.sqrt((n - horizon) * (n - horizon + 1))
        elif self.kernel and self.method in _FIXED_B_METHODS:
            design = self.kernel.kernel, float(self.options.b)
            if not plug_in:
                null = null_of_test(*design, 0.0, n)
            elif plug_in.known is not None:
                null = null_of_test(*design, plug_in.known, n)
            elif self.method == "efb":
                null = null_of_test(*design, d.copy(), n)
            else:
                null = CalibratedNull.of(*design, result.d, self._error_of(plug_in), n)
        statistic = (result.mean - self.null_mean) / standard_error
        pvalue = pvalues(null, statistic, self.alternative, workers)
        return Conclusion(statistic, pvalue, d, standard_error, null)

    def _by_mixture(self, result: Analysis, workers: int) -> Conclusion:
        null = LowFrequencyNull(self.n, self.horizon, result.shares)
        distances = (result.mean - self.null_mean) / result.standard_error
        errors, two_sided, d = backend.kernels.low_frequency_test(
            *null, distances, workers
        ).T.copy()
        statistic, result.at_bound[...] = distances / errors, d >= 0.5
        pvalue = sided(two_sided, statistic, self.alternative)
        return Conclusion(statistic, pvalue, d, errors * result.standard_error, null)

    def _error_of(self, plug_in: PlugIn) -> Floats | float:
        """Give the standard error of d; values that lack one count as local Whittle estimates."""
        if not np.isnan(plug_in.se).any():
            return plug_in.se
        m = frequency_count(self.n, self.options.m_d, self.options.exponent_d, 1, suffix="_d")
        return np.where(np.isnan(plug_in.se), 0.5 / math.sqrt(m), plug_in.se)


def test_fields(batch: Batch, options: Options) -> dict[str, Any]:
    """Run a test, and return the fields of its result."""
    workers, propagate = worker_count(options.workers), propagates(options.nan_policy)
    test, plug_in = MeanTest.checked(batch.n, options), None
    if test.needs_memory:
        plug_in = PlugIn.checked(batch, options.d, test.options.m_d, options.exponent_d, workers)
    result = analyse(batch, test.request(plug_in), workers)
    found = test.conclude(result, plug_in, workers)
    if not options.quiet:
        report(batch, result.status, propagate)
        if plug_in:
            plug_in.warn_at_bound(batch, result)
        elif stuck := np.count_nonzero(result.at_bound):
            subject = (
                f"{stuck} of {batch.count} series look" if batch.shape else f"{batch.name} looks"
            )
            warn(
                f"{subject} non-stationary, with d above 1/2, so inference on the mean may not be "
                "reliable. If these are errors of forecasts several steps ahead, check horizon.",
                NonStationaryWarning,
            )
    return {
        "statistic": batch.per_series(found.statistic),
        "pvalue": batch.per_series(found.pvalue),
        "d": batch.per_series(found.d),
        "mean": batch.per_series(result.mean),
        "standard_error": batch.per_series(found.standard_error),
        "bandwidth": batch.per_series(result.bandwidth),
        "at_bound": batch.per_series(result.at_bound),
        "status": status_field(batch, result.status),
        "method": test.method,
        "alternative": test.alternative,
        "null_mean": test.null_mean,
        "kernel": test.kernel.kernel if test.kernel else None,
        "n": batch.n,
        "_null": found.null,
    }


def _kernel_spec(method: str, n: int, horizon: int, options: Options) -> KernelSpec | None:
    if "kernel" not in METHODS[method]:
        return None
    by_horizon = method in ("dm", "hln")
    default = "rectangular" if by_horizon else "bartlett"
    kernel = default if options.kernel is None else kernel_name(options.kernel)
    if method in _FIXED_B_METHODS:
        kernel, b = checked_design(kernel, options.b, n)
        return KernelSpec(kernel, "fixed", windows.bandwidth(b, n))
    bandwidth = options.bandwidth
    if bandwidth is None:
        bandwidth = horizon - (kernel == "rectangular") if by_horizon else "andrews"
    return KernelSpec.checked(n, kernel, bandwidth, False if by_horizon else options.prewhiten)
