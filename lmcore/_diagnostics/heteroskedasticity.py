"""Tests of a constant variance."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import at_most, boolean, integer
from .._core.public import public_in
from .._core.types import AlongTime, NanPolicy, PerSeries
from .._inference.analysis import KernelSpec
from .._input.batch import as_batch
from .._input.panel_result import over_panels
from .._input.status import status_field
from .._input.tasks import run_task
from .._output.result import Result
from . import bridge

PROFILE_TESTS = backend.kernels.profile_columns
_MOST_LAGS = 1000


@public_in("lmcore")
class ProfileTest(NamedTuple):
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
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class VarianceProfile(Result):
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
    ks: ProfileTest
    cvm: ProfileTest
    kuiper: ProfileTest
    ad: ProfileTest
    status: PerSeries


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ArchTestResult(Result):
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

    statistic: PerSeries
    pvalue: PerSeries
    lags: int
    status: PerSeries


@public_in("lmcore")
@over_panels()
def variance_profile(
    x: ArrayLike,
    kernel: str = "bartlett",
    bandwidth: float | str = "andrews",
    *,
    demean: bool = True,
    profile: bool = True,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> VarianceProfile:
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
    batch = as_batch(x, "x", axis, min_length=4)
    spec = KernelSpec.checked(batch.n, kernel, bandwidth, False)
    task = backend.kernels.variance_profile_task(
        batch.n, boolean("demean", demean), spec, boolean("profile", profile)
    )
    rows, codes = run_task(batch, task, nan_policy, workers)
    tests = {
        name: ProfileTest(batch.per_series(values), batch.per_series(bridge.tail(name, values)))
        for name, values in zip(PROFILE_TESTS, rows[:, : len(PROFILE_TESTS)].T.copy(), strict=True)
    }
    path = batch.along_time(rows[:, len(PROFILE_TESTS) :]) if profile else None
    return VarianceProfile(profile=path, status=status_field(batch, codes), **tests)


@public_in("lmcore")
@over_panels()
def arch_test(
    x: ArrayLike,
    lags: int = 1,
    *,
    demean: bool = True,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> ArchTestResult:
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
    from scipy import special

    batch, lags = as_batch(x, "x", axis, min_length=4), integer("lags", lags, 1)
    at_most("lags", lags, min((batch.n - 2) // 2, _MOST_LAGS), batch.n)
    task = backend.kernels.arch_task(batch.n, boolean("demean", demean), lags)
    rows, codes = run_task(batch, task, nan_policy, workers)
    return ArchTestResult(
        statistic=batch.per_series(rows[:, 0]),
        pvalue=batch.per_series(np.asarray(special.chdtrc(lags, rows[:, 0]))),
        lags=lags,
        status=status_field(batch, codes),
    )
