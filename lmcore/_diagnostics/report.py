"""One report on the memory of a series."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.arguments import floor_power, probability
from .._core.public import public_in
from .._core.warnings import muted
from .._estimators.arfima import fit_arfima
from .._estimators.arfima_result import ArfimaFit
from .._estimators.contaminated import fewest_lpwn_frequencies, hou_perron, lpwn
from .._estimators.local import local_whittle
from .._estimators.result import MemoryEstimate
from .._input.batch import as_batch
from .._output.result import record
from .._output.table import Table, Tabular, text_table, tidy
from .findings import Findings
from .heteroskedasticity import (
    PROFILE_TESTS,
    ArchTestResult,
    VarianceProfile,
    arch_test,
    variance_profile,
)
from .imitations import Imitations
from .lm_test import LmTestResult, lm_test
from .qu import QuTestResult, qu_test

_MIN_LENGTH, _WIDTH = 50, 100
_NOTHING_FOUND = Imitations()
_LPWN_ORDERS = ((0, 0), (1, 0), (1, 1))
_FEWEST_FREQUENCIES = max(fewest_lpwn_frequencies(*orders) for orders in _LPWN_ORDERS)


@public_in("lmcore")
@record
class MemoryReport(Tabular):
    """The result of `memory_report`. It prints as two tables and a verdict.

    Attributes
    ----------
    n, exponents, level
        The length of the series, and the arguments.
    estimates : dict of MemoryEstimate
        "LW", "HP", "LPWN(0,0)", "LPWN(1,0)" and "LPWN(1,1)", each for all the bandwidths.
    kruse : tuple of QuTestResult
        Qu's test with Kruse's modification, for each bandwidth.
    memory : MemoryEstimate
        Local Whittle with n^0.65 frequencies, on which the verdict rests.
    short_memory : LmTestResult
        The robust test of d = 0.
    spurious : dict of QuTestResult
        Qu's test with n^0.7 frequencies, after the prewhitenings "kruse", "qu" and "extended".
    arfima : ArfimaFit
        With orders up to one, by BIC.
    variance, arch : VarianceProfile, ArchTestResult
        The tests on its residuals.

    References
    ----------
    Will (2018); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> lm.memory_report(x, exponents=(0.6, 0.7)).exponents
    (0.6, 0.7)
    """

    n: int
    exponents: tuple[float, ...]
    level: float
    estimates: dict[str, MemoryEstimate]
    kruse: tuple[QuTestResult, ...]
    memory: MemoryEstimate
    short_memory: LmTestResult
    spurious: dict[str, QuTestResult]
    arfima: ArfimaFit
    variance: VarianceProfile
    arch: ArchTestResult
    _imitations: Imitations = _NOTHING_FOUND

    @property
    def verdict(self) -> str:
        """The conclusions in words, one to a line."""
        return Findings(
            self.level,
            self.memory,
            self.estimates["LW"],
            self.short_memory,
            self.spurious,
            self.variance,
            self.arch,
            self._imitations,
        ).text()

    def table(self) -> Table:
        """Give a row for each estimate of d, and then one for each test.

        Returns
        -------
        Table

        Examples
        --------
        >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
        >>> lm.memory_report(x).table().columns
        ('method', 'm', 'd', 'se', 'at_bound', 'statistic', 'pvalue')
        """
        records = [
            {"method": name, "m": m, "d": d, "se": se, "at_bound": at_bound}
            for name, fit in self.estimates.items()
            for m, d, se, at_bound in zip(fit.m, fit.d, fit.se, fit.at_bound, strict=True)
        ]
        tests = [*(("true memory: Qu-Kruse", test) for test in self.kruse), *self._tests().items()]
        for name, test in tests:
            head = {"method": name, "m": getattr(test, "m", None)}
            records.append(head | {"statistic": test.statistic, "pvalue": test.pvalue})
        return tidy(records, f"n = {self.n}", self.verdict)

    def __repr__(self) -> str:
        header = ["m", "n^", *self.estimates, "Qu-Kruse W"]
        rows = [
            [
                str(test.m),
                f"{exponent:g}",
                *(
                    f"{fit.d[k]:.3f}{'!' if fit.at_bound[k] else ' '}({fit.se[k]:.3f})"
                    for fit in self.estimates.values()
                ),
                f"{test.statistic:.3f}{self._star(test.pvalue)}",
            ]
            for k, (exponent, test) in enumerate(zip(self.exponents, self.kruse, strict=True))
        ]
        lines = [
            [name, f"{test.statistic:.3f}", f"{test.pvalue:.3f}{self._star(test.pvalue)}"]
            for name, test in self._tests().items()
        ]
        return "\n\n".join(
            [
                f"Estimates of d, with standard errors; n = {self.n}",
                text_table([header, *rows]),
                text_table([["null hypothesis", "statistic", "p-value "], *lines]),
                f"* significant at {100 * self.level:g}%. ! on a bound. The variance tests use the "
                f"residuals of ARFIMA({self.arfima.p}, d, {self.arfima.q}).",
                *(textwrap.fill(line, _WIDTH) for line in self.verdict.splitlines()),
            ]
        )

    def _tests(self) -> dict[str, Any]:
        return {
            "short memory: robust LM": self.short_memory,
            **{
                f"true memory: Qu, {name} prewhitening": test
                for name, test in self.spurious.items()
            },
            **{
                f"constant variance: {name}": getattr(self.variance, name) for name in PROFILE_TESTS
            },
            f"no ARCH, {self.arch.lags} lags": self.arch,
        }

    def _star(self, pvalue: float) -> str:
        return "*" if pvalue < self.level else " "


@public_in("lmcore")
def memory_report(
    x: ArrayLike, exponents: Sequence[float] = (0.55, 0.6, 0.65, 0.7, 0.75), *, level: float = 0.05
) -> MemoryReport:
    """Estimate d over several bandwidths, and test whether the memory is there and is true.

    The first table follows Table 9 of Kruse, Leschinski and Will (2017). Before it finds long
    memory, the verdict tries seasonal peaks, a quadratic trend and a short-memory ARMA model.

    Parameters
    ----------
    x : array_like
        One series, of at least 50 observations.
    exponents : sequence of float
        The bandwidths are floor(n ** exponent).
    level : float
        The significance level of the stars and of the verdict.

    Returns
    -------
    MemoryReport
        Print it for the tables and the verdict.

    References
    ----------
    Will (2018); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> lm.memory_report(x).verdict.split(". ")[0]
    'd is 0.31, between 0.23 and 0.40'
    """
    batch, level = as_batch(x, "x", None, _MIN_LENGTH), probability("level", level)
    if batch.shape:
        raise ValueError(f"x must be one series; got shape {np.shape(x)}. Make a report for each.")
    batch.require_finite("Fill or remove it.")
    y, powers = (
        batch.values,
        tuple(probability("exponents", e) for e in np.atleast_1d(exponents).tolist()),
    )
    if not powers or floor_power(batch.n, min(powers)) < _FEWEST_FREQUENCIES:
        raise ValueError(
            f"exponents must each give at least {_FEWEST_FREQUENCIES} frequencies; got {exponents}."
        )
    with muted():  # the results keep the flags, and the table marks the bounds
        estimates = {
            "LW": local_whittle(y, exponent=powers),
            "HP": hou_perron(y, exponent=powers),
            **{f"LPWN({a},{b})": lpwn(y, None, a, b, exponent=powers) for a, b in _LPWN_ORDERS},
        }
        memory, arfima = local_whittle(y), fit_arfima(y, "bic", "bic", max_p=1, max_q=1)
        imitations = Imitations.found_in(batch.rows(0, 1)[0])
    return MemoryReport(
        n=batch.n,
        exponents=powers,
        level=level,
        estimates=estimates,
        kruse=tuple(qu_test(y, prewhiten="kruse", exponent=power) for power in powers),
        memory=memory,
        short_memory=lm_test(y),
        spurious={name: qu_test(y, prewhiten=name) for name in ("kruse", "qu", "extended")},
        arfima=arfima,
        variance=variance_profile(arfima.residuals),
        arch=arch_test(arfima.residuals, lags=5),
        _imitations=imitations,
    )
