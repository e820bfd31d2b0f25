"""The plan of a test of the mean."""

import math
from typing import Any, TypeVar

import numpy as np

from .._core import backend
from .._core.arguments import (
    at_most,
    choice,
    frequency_count,
    integer,
    real,
    whole_if_close,
)
from .._core.types import Columns
from .._core.warnings import NonStationaryWarning, warn, warn_ignored
from .._distributions.fixed_b import windows
from .._distributions.fixed_b.calibrated import CalibratedNull
from .._distributions.fixed_b.distribution import FixedB, checked_design, null_of_test
from .._distributions.fixed_b.windows import kernel_name
from .._distributions.low_frequency import LowFrequencyNull
from .._distributions.null import ALTERNATIVES, Student, pvalues, sided
from .._input.batch import Batch
from .._input.status import report
from .._output.result import assembled
from .._routes.kernel_plan import ShortWay
from .analysis import KernelSpec
from .few_frequencies import floored, too_few
from .plug_in import USUAL_EXPONENT, Memory, WithMemory, mac_frequencies
from .result import MeanTestResult
from .short_memory import long_memory_text, warn_of_long_memory

_Result = TypeVar("_Result", bound=MeanTestResult, covariant=True)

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


class MeanTest(WithMemory[_Result]):
    """A test with checked settings, for series of one length."""

    def __init__(
        self, kind: type[_Result], z: Batch, given: dict[str, Any], usual: dict[str, Any]
    ) -> None:
        """Take the options of `mean_test` by name, and their defaults."""
        n, kernels = z.n, backend.kernels
        self.method = method = choice("method", given["method"], METHODS)
        self.alternative = choice("alternative", given["alternative"], ALTERNATIVES)
        self.null_mean = real("null_mean", given["null_mean"])
        self.horizon = horizon = integer("horizon", given["horizon"], 1)
        at_most("horizon", horizon, n - 1, n)
        spec, m = _kernel_spec(method, n, horizon, given), _frequencies(method, n, horizon, given)
        m_d, exponent_d = given["m_d"], given["exponent_d"]
        # Programs spell out the exponent that is used by default.
        spelt = {"exponent_d": exponent_d} if np.all(exponent_d == USUAL_EXPONENT) else {}
        warn_ignored(usual | spelt, method, given, _UNUSED[method])

        self.gives_memory = method in (*LONG_MEMORY_METHODS, "low-frequency")
        self.warns_of_memory, memory = method in WARY_METHODS, Memory(0.0)
        if method in LONG_MEMORY_METHODS:
            memory = Memory.checked(z, given["d"], m_d, exponent_d, horizon)
        variance = spec.variance(method in _FIXED_B_METHODS) if spec else kernels.Mac(m)
        self._correction = 1.0  # of the standard error
        if method == "low-frequency":
            variance, self.inner = kernels.LowFrequencyBands(horizon), ("shares",)
        elif method == "ewc":
            variance, self._correction = kernels.CosineSum(m), 1 / math.sqrt(m * n)
        elif method == "hln":
            self._correction = n / math.sqrt((n - horizon) * (n - horizon + 1))

        self._null: Any = Student({"hln": n - 1, "ewc": m, "fixed-m": 2 * m}.get(method))
        if spec and method in _FIXED_B_METHODS:
            self._null = null_of_test(spec.kernel, float(given["b"]), memory.known or 0.0, n)
        self._follows_d = method.startswith("efb") and memory.known is None
        self._few = 0  # the frequencies of local Whittle, if they are too few for the far tail
        if self._follows_d and memory.design and memory.in_one_pass:
            count = memory.design.bandwidths.counts[0]
            self._few = count if too_few(count, n, horizon) else 0
        if method == "efb-calibrated" and self._follows_d:
            # Values of d that come without a standard error count as local Whittle estimates.
            own = (
                memory.design.bandwidths.counts[0] if memory.design and memory.in_one_pass else m_d
            )
            exponent = USUAL_EXPONENT if exponent_d is None else exponent_d
            self._usual_se = 0.5 / math.sqrt(frequency_count(n, own, exponent, 1, suffix="_d"))
        self._n, shown = n, {"alternative": self.alternative, "null_mean": self.null_mean}
        shown |= {"method": method, "kernel": spec.kernel if spec else None}
        super().__init__(kind, memory, memory.options(variance), **shown)

    def finish(self, found: Columns, workers: int) -> bool:
        """Add the statistic, its null distribution and the p-value."""
        distance, error, null = found["mean"] - self.null_mean, found["standard_error"], self._null
        if self.method == "low-frequency":
            shares = np.array(found.pop("shares"), ndmin=2)
            null = LowFrequencyNull(self._n, self.horizon, shares, "mean")
            distance = distance / error
            factor, two_sided, d = backend.kernels.low_frequency_test(*null, distance, workers)
            statistic, error = distance / factor, error * factor
            found["d"], found["at_bound"] = d, d >= 0.5
            pvalue = sided(two_sided, statistic, self.alternative)
        else:
            if self._follows_d and self.method == "efb":
                null = assembled(FixedB, {**vars(null), "d": np.array(found["d"])})
            elif self._follows_d:
                se = found.get("se", self._usual_se)
                errors = np.where(np.isnan(se), self._usual_se, se)
                null = CalibratedNull.of(null.kernel, null.b, found["unclipped_d"], errors, self._n)
            if self._correction != 1:
                error = error * self._correction
            statistic = distance / error
            pvalue = pvalues(null, statistic, self.alternative, workers)
            if self._few:
                given = statistic, found["d"], self._few, self._null, self.alternative
                pvalue = floored(pvalue, *given)
        found["statistic"], found["pvalue"] = statistic, pvalue
        found["standard_error"], found["_null"] = error, null
        return found["at_bound"] is False

    def report(self, batch: Batch, found: Columns) -> None:
        """Also warn where the method does not suit the memory of the data."""
        if self.method != "low-frequency":
            super().report(batch, found)
            if self.warns_of_memory:
                finding = long_memory_text(batch.name, "this test")
                warn_of_long_memory(batch.sources(), self.horizon, finding, batch.workers)
            return
        report(batch, found["status"])
        if (stuck := found["at_bound"]).any():
            subject = f"{batch.tally(stuck)} look" if batch.shape else f"{batch.name} looks"
            warn(
                f"{subject} non-stationary, with d above 1/2, so inference on the mean may not be "
                "reliable. If these are errors of forecasts several steps ahead, check horizon.",
                NonStationaryWarning,
                stuck,
            )

    def alone(self, n: int) -> ShortWay | None:
        """Leave a further pass for a warning, and the mixture's arrays, to the general way."""
        return None if self.warns_of_memory or self.method == "efb-calibrated" else super().alone(n)


def used_by(method: Any, **options: Any) -> dict[str, Any]:
    """Give a method with those of the options that it has a use for."""
    used = METHODS[choice("method", method, METHODS)]
    return {"method": method} | {name: x for name, x in options.items() if name in used}


def _frequencies(method: str, n: int, horizon: int, given: dict[str, Any]) -> int:
    m, exponent = given["m"], given["exponent"]
    if method == "ewc":
        usual = max(int(whole_if_close(0.4 * n ** (2 / 3))), 1)
        at_most("m", count := usual if m is None else integer("m", m, 1), n - 1, n)
        return count
    if method == "fixed-m":
        return frequency_count(n, m, 1 / 3 if exponent is None else exponent, 1)
    return mac_frequencies(n, m, exponent, horizon) if method == "mac" else 0


def _kernel_spec(method: str, n: int, horizon: int, given: dict[str, Any]) -> KernelSpec | None:
    if "kernel" not in METHODS[method]:
        return None
    by_horizon = method in ("dm", "hln")
    default = "rectangular" if by_horizon else "bartlett"
    kernel = default if given["kernel"] is None else kernel_name(given["kernel"])
    if method in _FIXED_B_METHODS:
        kernel, b = checked_design(kernel, given["b"], n)
        return KernelSpec(kernel, "fixed", windows.bandwidth(b, n))
    bandwidth = given["bandwidth"]
    if bandwidth is None:
        bandwidth = horizon - (kernel == "rectangular") if by_horizon else "andrews"
    return KernelSpec.checked(n, kernel, bandwidth, False if by_horizon else given["prewhiten"])
