"""Tests of whether series share one d."""

import math
from typing import Any, Literal

import numpy as np

from .._core.arguments import (
    choice,
    default_frequencies,
    floor_power,
    real,
)
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Columns, Floats, NanPolicy, Several
from .._core.warnings import (
    MemoryRangeWarning,
    warn,
    warn_ignored,
)
from .._distributions.null import ChiSquare, NormalTails
from .._estimators.settings import Bounds
from .._routes.panels import over_panels
from .systems import Systems, correlation_of
from .transforms import (
    fourier,
    memory,
    products,
    solved,
    whitened,
)
from .whittle import SystemTestResult, fit_systems


@public_in("lmcore.multivariate")
@over_panels()
def equal_memory_test(
    x: Several,
    method: Literal["robinson-yajima", "largest-pair", "wald"] = "robinson-yajima",
    *,
    m: int | None = None,
    m_d: int | None = None,
    h: float | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> SystemTestResult:
    """Test whether all the series have the same d.

    Parameters
    ----------
    x
        As in `local_whittle`.
    method : {"robinson-yajima", "largest-pair", "wald"}
        The first two compare univariate estimates, all together or by the pair that differs most
        with Bonferroni's p-value; both hold under cointegration too. "wald" compares the estimates
        of `local_whittle`, and holds only without it. All need d below 3/4.
    m : int, optional
        The frequencies of the correlations, and of "wald". By default n ** 0.65, and at most
        ``m_d``.
    m_d : int, optional
        Those of the univariate estimates. By default n ** 0.75, and at most n / 2.
    h : float, optional
        What is added to their standard deviation, lest it vanish under cointegration. By default
        one over the root of log n.
    axis, nan_policy, workers
        As in `lmcore.periodogram`; a gap gives NaN for its whole system.

    Returns
    -------
    SystemTestResult

    Warns
    -----
    MemoryRangeWarning
        If the mean d exceeds 3/4.

    References
    ----------
    Robinson and Yajima (2002); Shimotsu (2007).

    Examples
    --------
    >>> x = lm.simulate.fivarma(2000, [0.4, 0.1], rng=1)
    >>> lm.multivariate.equal_memory_test(x).pvalue < 0.01
    True
    """
    systems, method = (
        Systems.checked(x, axis, nan_policy, workers),
        choice("method", method, ("robinson-yajima", "largest-pair", "wald")),
    )
    n, q = systems.n, len(systems.names)
    if method == "wald":
        warn_ignored(defaults(equal_memory_test), method, {"m_d": m_d, "h": h}, ["m_d", "h"])
        fit = fit_systems(systems, m := systems.frequencies(m, 0.65))
        with np.errstate(invalid="ignore"):
            d, codes, statistic = (
                fit.parameters,
                fit.status,
                _wald(fit.parameters, fit.covariance, 0),
            )
    else:
        m, m_d = two_bandwidths(systems, m, m_d)
        added = _usual_h(n) if h is None else real("h", h)
        if not 0 <= added <= 1e100:
            raise ValueError(f"h must lie from 0 to 1e100; got {h}.")
        found, codes = systems.run(
            lambda z, _: _by_pairs(z, method, m, m_d, added, systems.workers)
        )
        d, statistic = found["d"], found["statistic"]
    warn_outside(systems, d.mean(axis=1), (-0.5, 0.75), "The test of equal d")
    return SystemTestResult._against(
        NormalTails(q * (q - 1)) if method == "largest-pair" else ChiSquare(q - 1),
        systems,
        statistic,
        status=codes,
        d=systems.named(d),
        m=m,
        method=method,
    )


def two_bandwidths(systems: Systems, m: Any, m_d: Any) -> tuple[int, int]:
    """Check m, and the m_d that must not be below it."""
    n = systems.n
    own = None if m is None else systems.frequencies(m, None)
    usual = max(default_frequencies(n, 0.75), own or 0)
    wide = systems.frequencies(usual if m_d is None else m_d, None, "_d")
    if own is None:
        return systems.frequencies(min(floor_power(n, 0.65), wide), None), wide
    if own > wide:
        raise ValueError(f"m is {m}, and must not exceed m_d, {wide}.")
    return own, wide


def warn_outside(systems: Systems, d: Floats, valid: Bounds, test: str) -> None:
    """Warn if the common d lies outside the range for which a test holds."""
    if (outside := (d < valid[0]) | (d > valid[1])).any():
        finding = (
            f"it lies outside in {systems.tally(outside, 'systems')}"
            if systems.shape
            else f"the estimate is {d[0]:.2f}"
        )
        warn(
            f"{test} holds for d from {valid[0]:g} to {valid[1]:g}, but {finding}. Choose another "
            "method, or difference or sum the series.",
            MemoryRangeWarning,
            outside,
        )


def equal_pvalue(z: Floats, m: int) -> float:
    """Give that of the default test for one system, whose series may be collinear."""
    (q, n), method = z.shape, "robinson-yajima"
    found = _by_pairs((z / np.ptp(z, axis=1, keepdims=True))[None], method, m, m, _usual_h(n), 1)
    return float(ChiSquare(q - 1).sf(found["statistic"])[0])


def _usual_h(n: int) -> float:
    return 1 / math.sqrt(math.log(n))


def _by_pairs(z: Floats, method: str, m: int, m_d: int, added: float, workers: int) -> Columns:
    d = memory(z, m_d, workers)
    squares = correlation_of(products(whitened(fourier(z, m, workers), d, z.shape[2])).real) ** 2
    if method == "robinson-yajima":
        return {"d": d, "statistic": m_d * _wald(d, squares / 4, added**2)}
    a, b = np.triu_indices(z.shape[1], 1)
    gaps = abs(d[:, a] - d[:, b]) / (np.sqrt((1 - squares[:, a, b]) / 2) + added)
    return {"d": d, "statistic": math.sqrt(m_d) * gaps.max(axis=1)}


def _wald(d: Floats, covariance: Floats, added: float) -> Floats:
    q = d.shape[1]
    contrasts = np.eye(q)[:-1] - np.eye(q)[-1]
    gaps, spread = (
        d[:, :-1] - d[:, -1:],
        contrasts @ covariance @ contrasts.T + added * np.eye(q - 1),
    )
    return np.asarray(np.sum(gaps * solved(spread, gaps[..., None])[..., 0], axis=1))
