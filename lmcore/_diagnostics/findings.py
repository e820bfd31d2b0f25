"""The verdict of a memory report."""

from typing import NamedTuple

import numpy as np

from .._estimators.result import MemoryEstimate, normal_interval
from .heteroskedasticity import ArchTestResult, VarianceProfile
from .imitations import Imitations
from .lm_test import LmTestResult
from .qu import QuTestResult


class Findings(NamedTuple):
    """The evidence, as `MemoryReport` describes it."""

    level: float
    memory: MemoryEstimate
    by_bandwidth: MemoryEstimate
    short_memory: LmTestResult
    spurious: dict[str, QuTestResult]
    variance: VarianceProfile
    arch: ArchTestResult
    imitations: Imitations

    def text(self) -> str:
        """Give the conclusions, one to a line."""
        parts = (
            self._on_memory(),
            self._on_seasons(),
            self._on_spuriousness(),
            self._on_bandwidths(),
            self._on_variance(),
        )
        return "\n".join(filter(None, parts))

    def _estimate(self) -> tuple[float, float]:
        return self.imitations.without_seasons or (self.memory.d, self.memory.se)

    def _interval(self) -> tuple[float, float]:
        return normal_interval(*self._estimate(), 1 - self.level)

    def _variance_changes(self) -> bool:
        return bool(self.variance.kuiper.pvalue < self.level)

    def _on_memory(self) -> str:
        (d, _), (low, high), seasonal = self._estimate(), self._interval(), self.imitations.periods
        found = f"d is {d:.2f}, between {low:.2f} and {high:.2f}."
        rejects = self.short_memory.pvalue < self.level
        if seasonal:  # which the LM test does not allow for
            found, rejects = f"Without the seasonal peaks, {found}", low > 0
        if high < 0:
            return (
                f"{found} The series is antipersistent: check whether it was differenced too often."
            )
        if low <= 0 and not rejects:
            return f"{found} There is no clear sign of long memory, so the usual HAC tests will do."
        if cause := self._imitation():
            return f"{found} {cause}"
        if d >= 0.5:
            return (
                f"{found} The series {'looks' if low > 0.5 else 'may be'} non-stationary: do not "
                "test its mean, and check d with two_step_local_whittle."
            )
        if low > 0 and rejects:
            evidence = "The series behaves as if it has long memory"
        elif rejects:
            evidence = "The robust LM test rejects short memory, although that interval holds zero"
        else:
            evidence = (
                "That suggests long memory, although the robust LM test, which has little power, "
                "does not confirm it"
            )
        return f"{found} {evidence}. To test its mean, use the low-frequency test."

    def _imitation(self) -> str:
        """Word a better explanation of the estimate than long memory, if there is one."""
        trend, arma = self.imitations.without_trend, self.imitations.arma
        if trend is not None:
            return (
                f"But a trend accounts for much of that: without a quadratic trend, d is "
                f"{trend:.2f}. Remove the trend, and look again."
            )
        if arma:
            name = f"ARMA({arma[0]}, {arma[1]})" if arma[1] else f"AR({arma[0]})"
            fit = self.by_bandwidth
            lowest = fit.d[np.argmin(fit.m)]
            falls = f", and d falls to {lowest:.2f} at the lowest frequencies"
            return (
                f"But short-run dynamics can account for that: by BIC, "
                f"{f'a short-memory {name}' if any(arma) else 'white noise'} fits better than "
                f"models with a d{falls if lowest < self.memory.d - self.memory.se else ''}. "
                "To test its mean, use the low-frequency test, which allows for both."
            )
        return ""

    def _on_seasons(self) -> str:
        if not (periods := self.imitations.periods):
            return ""
        what = "seasonal peaks, at periods" if periods[1:] else "a seasonal peak, at a period"
        return (
            f"The spectrum has {what} of {', '.join(f'{period:.3g}' for period in periods)} "
            "observations. The tables are for the series as it is: adjust it, and look again."
        )

    def _on_spuriousness(self) -> str:
        if self._imitation() or (
            self._interval()[0] <= 0 and self.short_memory.pvalue >= self.level
        ):
            return ""
        rejects = {name: test.pvalue < self.level for name, test in self.spurious.items()}
        if rejects["extended"]:
            return (
                "Qu's test finds that level shifts or a trend imitate some of this memory. Prefer "
                "the HP estimate, and look for shifts with bai_perron or time_varying_ar."
            )
        if rejects["kruse"]:
            cause = "short-run dynamics" + " or the changing variance" * self._variance_changes()
            return (
                "Qu's test rejects true long memory, but not after the extended prewhitening. The "
                f"cause is likely {cause}, and not level shifts."
            )
        finding = "Qu's test finds no sign that level shifts or a trend imitate the memory."
        if rejects["qu"]:
            finding += (
                " It rejects only after Qu's own prewhitening, which assumes d below 1/2 and a "
                "constant variance."
            )
        return finding

    def _on_bandwidths(self) -> str:
        fit = self.by_bandwidth
        few, many = np.argmin(fit.m), np.argmax(fit.m)
        change = fit.d[many] - fit.d[few]
        # The wider band is efficient under the null, so the variances subtract.
        if change**2 <= 9 * (fit.se[few] ** 2 - fit.se[many] ** 2):
            return ""
        if change > 0:
            return "LW rises with m, a sign of short-run persistence: prefer a small m."
        return "LW falls with m, a sign of added noise or of shifts: prefer LPWN or HP."

    def _on_variance(self) -> str:
        if self._variance_changes():
            return (
                "The variance changes over time. Use robust standard errors, and among the LM "
                "tests the robust one or the wild bootstrap."
            )
        if self.arch.pvalue < self.level:
            return "Volatility clusters. Use the robust standard errors of fit_arfima."
        return ""
