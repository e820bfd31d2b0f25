"""Tests of a constant variance."""

from dataclasses import field
from typing import Generic, NamedTuple

from .._core import backend
from .._core.arguments import at_most, boolean, integer
from .._core.choices import BandwidthRule, KernelName
from .._core.public import public_in
from .._core.types import AlongTime, PerSeries
from .._distributions.bridges import Bridge
from .._distributions.null import ChiSquare
from .._estimators.design import named_columns
from .._inference.analysis import KernelSpec
from .._input.batch import Batch
from .._input.tasks import run_task
from .._output.axes import Code
from .._output.hypothesis import HypothesisTest
from .._output.result import Result, record
from .._routes.procedure import Plan, procedure

PROFILE_TESTS = backend.kernels.profile_columns
_MOST_LAGS = 1000


@public_in("lmcore")
class ProfileTest(NamedTuple, Generic[PerSeries]):
    """One test of a variance profile. Large values reject a constant variance.

    References
    ----------
    Cavaliere and Taylor (2007).

    Examples
    --------
    >>> x = lm.simulate.arfima(500, d=0.0, rng=1)
    >>> statistic, pvalue = lm.variance_profile(x).ks
    >>> round(statistic, 2), round(pvalue, 2)
    (0.92, 0.36)
    """

    statistic: PerSeries
    pvalue: PerSeries


@public_in("lmcore")
@record
class VarianceProfile(Result[PerSeries], Generic[PerSeries, AlongTime]):
    """The result of `variance_profile`.

    Attributes
    ----------
    profile : ndarray, Series, DataFrame or None
        The share of the sum of squares up to each time; near t / n if the variance is constant.
    ks, cvm, kuiper, ad : ProfileTest
        The Kolmogorov-Smirnov, Cramer-von Mises, Kuiper and Anderson-Darling tests.
    status : Status
        Why a series has NaN.

    References
    ----------
    Cavaliere and Taylor (2007).

    Examples
    --------
    >>> x = lm.simulate.arfima(500, d=0.0, rng=1) * lm.simulate.step(500, 0.5, 1, 2)
    >>> round(float(lm.variance_profile(x).profile[249]), 1)  # the first half's share
    0.2
    """

    profile: AlongTime = field(repr=False)
    ks: ProfileTest[PerSeries]
    cvm: ProfileTest[PerSeries]
    kuiper: ProfileTest[PerSeries]
    ad: ProfileTest[PerSeries]
    status: Code


@public_in("lmcore")
@record
class ArchTestResult(HypothesisTest[PerSeries]):
    """The result of `arch_test`. A batch has arrays in all fields but ``lags``.

    Attributes
    ----------
    statistic, pvalue : float
        The statistic is chi-squared with ``lags`` degrees of freedom.
    lags : int
        As passed.
    status : Status
        Why a series has NaN.

    References
    ----------
    Engle (1982).

    Examples
    --------
    >>> x = lm.simulate.arfima(500, d=0.0, rng=1)
    >>> result = lm.arch_test(x, lags=2)
    >>> round(result.statistic, 2), round(result.pvalue, 2)
    (0.48, 0.79)
    """

    lags: int
    # Stored results may lack these two.
    method: str = "arch"
    n: int = 0

    def _distribution(self) -> ChiSquare:
        return ChiSquare(self.lags)


@public_in("lmcore")
@procedure(min_length=4)
def variance_profile(
    x: Batch,
    kernel: KernelName = "bartlett",
    bandwidth: float | BandwidthRule = "andrews",
    *,
    demean: bool = True,
    profile: bool = True,
) -> Plan[VarianceProfile]:
    """Test whether the unconditional variance is constant (Cavaliere and Taylor 2007).

    The null hypothesis allows conditional heteroskedasticity.

    Parameters
    ----------
    x : array_like
        Residuals, as from `fit_arfima`: one series or a batch.
    kernel, bandwidth
        For the long-run variance of the squares; see `long_run_variance`.
    demean : bool
        Subtract the mean before squaring.
    profile : bool
        Whether to keep the profile, which takes as much memory as the data.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    VarianceProfile

    References
    ----------
    Cavaliere and Taylor (2007).

    Examples
    --------
    >>> x = lm.simulate.arfima(500, d=0.0, rng=1) * lm.simulate.step(500, 0.5, 1, 2)
    >>> lm.variance_profile(x).cvm.pvalue < 0.05
    True
    """
    spec, count = KernelSpec.checked(x.n, kernel, bandwidth, False), len(PROFILE_TESTS)
    task = backend.kernels.variance_profile_task(
        x.n, boolean("demean", demean), spec, boolean("profile", profile)
    )

    def run(batch: Batch) -> VarianceProfile:
        rows, codes = run_task(batch, task)
        tests = {
            name: ProfileTest(values, Bridge(name).quick_sf(values))
            for name, values in named_columns(PROFILE_TESTS, rows[:, :count]).items()
        }
        path = rows[:, count:] if profile else None
        return VarianceProfile._of(batch, profile=path, status=codes, **tests)

    return run


@public_in("lmcore")
@procedure(min_length=4)
def arch_test(x: Batch, lags: int = 1, *, demean: bool = True) -> Plan[ArchTestResult]:
    """Test for conditional heteroskedasticity (Engle 1982).

    The statistic is (n - lags) R^2, from the regression of the squares on their lags.

    Parameters
    ----------
    x, demean
        As in `variance_profile`.
    lags : int
        The number of lags.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    ArchTestResult

    References
    ----------
    Engle (1982).

    Examples
    --------
    >>> x = lm.simulate.heteroskedastic(1000, "A", rng=1)
    >>> lm.arch_test(x, lags=2).pvalue < 0.05
    True
    """
    at_most("lags", lags := integer("lags", lags, 1), min((x.n - 2) // 2, _MOST_LAGS), x.n)
    task = backend.kernels.arch_task(x.n, boolean("demean", demean), lags)

    def run(batch: Batch) -> ArchTestResult:
        rows, codes = run_task(batch, task)
        return ArchTestResult._against(ChiSquare(lags), batch, rows[:, 0], status=codes, lags=lags)

    return run
