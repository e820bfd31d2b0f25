"""The checked settings of a test of the mean, and the way from them to its result."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .._core import backend
from .._core.arguments import at_most, choice, frequency_count, integer, real, whole_if_close
from .._core.machine import worker_count
from .._core.types import Floats
from .._core.warnings import NonStationaryWarning, warn, warn_ignored
from .._distributions.fixed_b import windows
from .._distributions.fixed_b.calibrated import CalibratedNull
from .._distributions.fixed_b.distribution import checked_design, null_of_test
from .._distributions.fixed_b.windows import kernel_name
from .._distributions.low_frequency import LowFrequencyNull
from .._distributions.null import ALTERNATIVES, Null, Student, pvalues, sided
from .._input.batch import Batch
from .._input.status import propagates, report, status_field
from .analysis import Analysis, KernelSpec, Request, analyse
from .plug_in import EXPONENT_D, PlugIn, mac_frequencies, memory_frequencies
from .short_memory import long_memory_text, warn_of_long_memory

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
    "ewc": ("m", "horizon"),
    "fixed-m": ("m", "exponent", "horizon"),
}
_UNUSED = {
    method: sorted(set().union(*METHODS.values()) - {*own}) for method, own in METHODS.items()
}
# These warn of long memory. The older short-memory methods do so only where a caller asks.
WARY_METHODS = ("ewc", "fixed-m")
_FIXED_B_METHODS = ("fixed-b", "efb", "efb-calibrated")
MIN_LENGTH = 4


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
    wary: bool = False  # warn of long memory if the method assumes none


_USUAL = vars(Options())


PUBLIC_OPTIONS = _USUAL.keys() - {"quiet", "wary"}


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
    m: int  # the frequencies of MAC and "fixed-m", or the cosine transforms of "ewc"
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
        m = _frequencies(method, n, horizon, options)
        if not options.quiet:
            warn_ignored(_USUAL, method, vars(options), _UNUSED[method])
        if horizon > 1 and method in LONG_MEMORY_METHODS:
            m_d = memory_frequencies(n, options.d, options.m_d, options.exponent_d, horizon)
            options = replace(options, m_d=m_d)
        return cls(n, method, alternative, null_mean, horizon, spec, m, options)

    @property
    def needs_memory(self) -> bool:
        """Whether the test plugs in a d."""
        return self.method in LONG_MEMORY_METHODS

    @property
    def gives_memory(self) -> bool:
        """Whether its result has a d."""
        return self.needs_memory or self.method == "low-frequency"

    @property
    def settings(self) -> dict[str, Any]:
        """The fields of the result that do not depend on the data."""
        return {
            "method": self.method,
            "alternative": self.alternative,
            "null_mean": self.null_mean,
            "kernel": self.kernel.kernel if self.kernel else None,
            "n": self.n,
        }

    def request(self, plug_in: PlugIn | None) -> Request:
        """Say what the kernel must compute."""
        if self.method == "low-frequency":
            return Request(horizon=self.horizon)
        if plug_in:
            return plug_in.request(self.m, self.kernel)
        if self.method == "ewc":
            return Request(cosines=self.m)
        return Request(mac_m=self.m, kernel=self.kernel, allow_negative=self.method == "fixed-b")

    def conclude(self, result: Analysis, plug_in: PlugIn | None, workers: int) -> Conclusion:
        """Turn the answer to the `request` into statistics and p-values."""
        if self.method == "low-frequency":
            return self._by_mixture(result, workers)
        d = plug_in.clipped(plug_in.settle(result)) if plug_in else np.zeros(result.mean.size)
        standard_error, null = (
            result.standard_error * self.correction,
            self.null(plug_in, d, result.d),
        )
        statistic = (result.mean - self.null_mean) / standard_error
        pvalue = pvalues(null, statistic, self.alternative, workers)
        return Conclusion(statistic, pvalue, d, standard_error, null)

    @property
    def correction(self) -> float:
        """The factor on the standard error."""
        if self.method == "ewc":
            return 1 / math.sqrt(self.m * self.n)
        left = self.n - self.horizon
        return self.n / math.sqrt(left * (left + 1)) if self.method == "hln" else 1.0

    def null(self, plug_in: PlugIn | None, d: Floats, unclipped: Floats) -> Null:
        """Give the null distribution, for any method but the low-frequency one."""
        if not self.kernel or self.method not in _FIXED_B_METHODS:
            return Student(
                {"hln": self.n - 1, "ewc": self.m, "fixed-m": 2 * self.m}.get(self.method)
            )
        design = self.kernel.kernel, float(self.options.b)
        if not plug_in or plug_in.known is not None:
            return null_of_test(*design, (plug_in and plug_in.known) or 0.0, self.n)
        if self.method == "efb":
            return null_of_test(*design, d.copy(), self.n)
        return CalibratedNull.of(*design, unclipped, self._error_of(plug_in), self.n)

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
        if (options.wary or test.method in WARY_METHODS) and not test.gives_memory:
            finding = long_memory_text(batch.name, "this test")
            warn_of_long_memory(batch.sources(), test.horizon, finding, workers)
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
        **test.settings,
        "_null": found.null,
    }


def _frequencies(method: str, n: int, horizon: int, options: Options) -> int:
    m, exponent = options.m, options.exponent
    if method == "ewc":
        usual = max(int(whole_if_close(0.4 * n ** (2 / 3))), 1)
        at_most("m", count := usual if m is None else integer("m", m, 1), n - 1, n)
        return count
    if method == "fixed-m":
        return frequency_count(n, m, 1 / 3 if exponent is None else exponent, 1)
    return mac_frequencies(n, m, exponent, horizon) if method == "mac" else 0


def at_horizon(options: Options) -> Options:
    """Drop a horizon that belongs to the forecasts, if the method has no use for it."""
    uses = "horizon" in METHODS[choice("method", options.method, METHODS)]
    return options if uses else replace(options, horizon=1)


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
