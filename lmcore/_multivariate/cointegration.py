"""The cointegration rank and the cointegrating vector."""

from dataclasses import field
from typing import Any, Generic, Literal

import numpy as np

from .._core.arguments import (
    choice,
    default_frequencies,
    floor_power,
    integer,
    one_or_several,
    probability,
)
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import AlongTime, Columns, Floats, NanPolicy, PerSeries, Several
from .._core.warnings import (
    warn_ignored,
)
from .._estimators.result import normal_interval
from .._output.axes import Code, Count, Labelled, Row
from .._output.result import ConfidenceInterval, Result, main_fields, record
from .._routes.panels import over_panels
from .equal_memory import two_bandwidths, warn_outside
from .systems import Systems, correlation_of
from .transforms import (
    centred,
    differenced,
    eigen,
    errors_of,
    fourier,
    frequencies,
    memory,
    narrow_band,
    products,
    whitened,
)
from .whittle import fit_systems


@public_in("lmcore.multivariate")
@record
class CointegrationRank(Result[PerSeries]):
    """The result of `cointegration_rank`. A batch has its own dimensions first.

    Attributes
    ----------
    rank : int
        The number of eigenvalues below the threshold, and less than that of the series; -1 for a
        system that failed.
    eigenvalues : ndarray
        Those of the correlation matrix near frequency zero, rising.
    threshold : float
        As used.
    d : float
        The mean of the series' estimates.
    status, method, m, n
        As in `SystemTestResult`.

    References
    ----------
    Robinson and Yajima (2002); Nielsen and Shimotsu (2007).

    Examples
    --------
    >>> x = lm.simulate.cointegrated(1000, beta=0.8, d=0.8, d_error=0.0, rng=1)
    >>> result = lm.multivariate.cointegration_rank(x)
    >>> result.rank, result.eigenvalues.round(1).tolist()
    (1, [0.1, 1.9])
    """

    rank: Count
    eigenvalues: Row
    threshold: float
    d: PerSeries
    status: Code
    method: str
    m: int
    n: int

    def _main(self) -> Columns:
        return main_fields(self, "rank")


@public_in("lmcore.multivariate")
@over_panels()
def cointegration_rank(
    x: Several,
    method: Literal["nielsen-shimotsu", "robinson-yajima"] = "nielsen-shimotsu",
    *,
    m: int | None = None,
    m_d: int | None = None,
    threshold: float | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> CointegrationRank:
    """Count the combinations of series with equal d that have less memory.

    Two series with a correlation above ``1 - threshold`` pass for cointegrated whether they are or
    not. So look at the eigenvalues, and confirm by `no_cointegration_test`.

    Parameters
    ----------
    x, m, m_d
        As in `equal_memory_test`.
    method : {"nielsen-shimotsu", "robinson-yajima"}
        The first holds for any d, and the second for stationary series.
    threshold : float, optional
        By default m ** -0.3.
    axis, nan_policy, workers
        As in `lmcore.periodogram`; a gap gives NaN for its whole system.

    Returns
    -------
    CointegrationRank

    References
    ----------
    Robinson and Yajima (2002); Nielsen and Shimotsu (2007).

    Examples
    --------
    >>> x = lm.simulate.cointegrated(2000, 0.8, d=0.4, d_error=0.0, rng=1)
    >>> lm.multivariate.cointegration_rank(x).rank
    1
    """
    systems, method = (
        Systems.checked(x, axis, nan_policy, workers),
        choice("method", method, ("nielsen-shimotsu", "robinson-yajima")),
    )
    (m, m_d), workers, exact = (
        two_bandwidths(systems, m, m_d),
        systems.workers,
        method == "nielsen-shimotsu",
    )
    limit = m**-0.3 if threshold is None else probability("threshold", threshold)

    def formula(z: Floats, _: Floats) -> Columns:
        d = memory(z, m_d, workers, "exact" if exact else "plain").mean(axis=1)
        w = fourier(differenced(centred(z), d, workers) if exact else z, m, workers)
        return {
            "d": d,
            "eigenvalues": eigen(
                correlation_of(products(w if exact else whitened(w, d[:, None], systems.n)).real)
            )[0],
        }

    found, codes = systems.run(formula)
    if not exact:
        warn_outside(systems, found["d"], (0, 0.5), "The rank of Robinson and Yajima")
    values = found["eigenvalues"]
    rank = np.where(codes, -1, np.sum(values[:, :-1] < limit, axis=1))
    settled = {"threshold": limit, "method": method, "m": m}
    return CointegrationRank._of(systems, **found | settled, rank=rank, status=codes)


@public_in("lmcore.multivariate")
@record
class CointegratingVector(Result[PerSeries], Generic[PerSeries, AlongTime]):
    """The result of `cointegrating_vector`. A DataFrame gives labels.

    Attributes
    ----------
    beta, se : ndarray
        The coefficients of the first series on the others, and their standard errors. Only "joint"
        has those; the other methods give NaN.
    d, d_se : ndarray
        The memory of the error, in the place of the first series, and of the others.
    status, method, m, n
        As in `SystemTestResult`.

    References
    ----------
    Robinson (1994, 2008); Nielsen and Frederiksen (2011).

    Examples
    --------
    >>> x = lm.simulate.cointegrated(1000, beta=0.8, d=0.4, d_error=0.0, rng=1)
    >>> result = lm.multivariate.cointegrating_vector(x)
    >>> np.round(result.beta, 2).tolist(), result.d.round(1).tolist()
    ([0.83], [0.1, 0.4])
    """

    beta: Labelled[AlongTime]
    se: Labelled[AlongTime]
    d: Labelled[AlongTime]
    d_se: Labelled[AlongTime] = field(repr=False)
    status: Code
    method: str
    m: int
    n: int

    def confidence_interval(
        self, confidence_level: float = 0.95
    ) -> ConfidenceInterval[Labelled[AlongTime]]:
        """Give the interval for each coefficient from the asymptotic normal distribution.

        Parameters
        ----------
        confidence_level : float
            The coverage.

        Returns
        -------
        ConfidenceInterval

        Examples
        --------
        >>> x = lm.simulate.cointegrated(1000, beta=0.8, d=0.4, d_error=0.0, rng=1)
        >>> np.round(lm.multivariate.cointegrating_vector(x).confidence_interval(), 2).tolist()
        [[0.71], [0.95]]
        """
        if self.method != "joint":
            raise ValueError(f"{self.method!r} has no standard errors. Use method='joint'.")
        return normal_interval(self.beta, self.se, confidence_level)

    def _main(self) -> Columns:
        return main_fields(self, "beta")


@public_in("lmcore.multivariate")
@over_panels()
def cointegrating_vector(
    x: Several,
    method: Literal["joint", "fdls", "fmnbls"] = "joint",
    m: int | None = None,
    *,
    bandwidths: tuple[int, int, int] | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> CointegratingVector:
    """Estimate beta such that the first series less beta times the others has less memory.

    Without cointegration beta is not identified, and its interval means nothing.

    Parameters
    ----------
    x
        As in `local_whittle`.
    method : {"joint", "fdls", "fmnbls"}
        Local Whittle over beta and all the d together; narrow-band least squares, which is biased
        if the error is correlated with the regressors; or its fully modified form, for which the d
        of a regressor and of the error must sum to less than 1/2.
    m : int, optional
        The number of frequencies. By default n ** 0.75 for "joint", and n ** 0.4 for the others.
    bandwidths : (int, int, int), optional
        For "fmnbls": those of the first estimate, of d, and of the correction. By default n ** 0.4,
        n ** 0.6 and n ** 0.8. The second also serves for the d of "fdls".
    axis, nan_policy, workers
        As in `lmcore.periodogram`; a gap gives NaN for its whole system.

    Returns
    -------
    CointegratingVector

    References
    ----------
    Robinson (1994, 2008); Nielsen and Frederiksen (2011).

    Examples
    --------
    >>> x = lm.simulate.cointegrated(2000, 0.8, d=0.4, d_error=0.0, rng=1)
    >>> lm.multivariate.cointegrating_vector(x).beta.round(1)
    array([0.8])
    """
    systems, method = (
        Systems.checked(x, axis, nan_policy, workers),
        choice("method", method, ("joint", "fdls", "fmnbls")),
    )
    n, q = systems.n, len(systems.names)
    m = systems.frequencies(
        default_frequencies(n, 0.75 if method == "joint" else 0.4) if m is None else m, None
    )
    if method == "joint":
        warn_ignored(
            defaults(cointegrating_vector), method, {"bandwidths": bandwidths}, ["bandwidths"]
        )
        fit = fit_systems(systems, m, joint=True)
        estimates, errors, codes = fit.parameters, fit.errors, fit.status
    else:
        counts = _bandwidths(systems, bandwidths)
        found, codes = systems.run(
            lambda z, units: _by_least_squares(
                z, units, method == "fmnbls", m, counts, systems.workers
            )
        )
        estimates = np.column_stack([found["d"], found["beta"]])
        errors = np.where(np.arange(2 * q - 1) < q, 0.5 / counts[1] ** 0.5, np.nan) + 0 * estimates
    others, own = systems.names[1:], ("error", *systems.names[1:])
    return CointegratingVector._of(
        systems,
        beta=systems.named(estimates[:, q:], others),
        se=systems.named(errors[:, q:], others),
        d=systems.named(estimates[:, :q], own),
        d_se=systems.named(errors[:, :q], own),
        status=codes,
        method=method,
        m=m,
    )


def _bandwidths(systems: Systems, given: Any) -> tuple[int, ...]:
    n, q = systems.n, len(systems.names)
    if given is None:
        return tuple(
            min(max(floor_power(n, power), k * q), n // 2)
            for power, k in ((0.4, 1), (0.6, 1), (0.8, 2))
        )
    counts = tuple(integer("bandwidths", count, q) for count in one_or_several(given))
    if len(counts) != 3 or counts[2] < counts[0] + q or max(counts) > n // 2:
        raise ValueError(
            f"bandwidths must be three counts up to {n // 2}, the last well above the first."
        )
    return counts


def _by_least_squares(
    z: Floats, units: Floats, modified: bool, m: int, counts: tuple[int, ...], workers: int
) -> Columns:
    first, for_memory, widest = counts
    w = fourier(z, max(m, widest), workers)
    beta = narrow_band(w[:, 0, :m], w[:, 1:, :m])
    start = narrow_band(w[:, 0, :first], w[:, 1:, :first]) if modified else beta
    z[:, 0], w[:, 0] = errors_of(z, start), errors_of(w, start)
    d = memory(z, for_memory, workers)
    if modified:
        turned = (w[..., :widest] * np.exp(0.5j * d[..., None] * frequencies(z.shape[2], widest)))[
            ..., first:
        ]
        beta -= (m / widest) ** (d[:, 1:] - d[:, :1]) * narrow_band(turned[:, 0], turned[:, 1:])
    return {"beta": beta * units[:, :1] / units[:, 1:], "d": d}
