"""Pictures of the memory of a series."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.choices import LocalEstimatorName
from .._core.public import public_in
from .._core.types import Counts
from .._core.warnings import muted
from .._distributions.null import Student
from .._estimators.local import local_whittle
from .._estimators.lookup import OwnEstimator
from .._hurst.estimate import HurstEstimate
from .._spectral import second_order
from .canvas import BAND, GUIDE, Axes, axes, legend, one_series, require_type


@public_in("lmcore.plot")
def periodogram(
    x: ArrayLike, m: int | None = None, *, exponent: float = 0.65, ax: Axes | None = None
) -> Axes:
    """Draw the periodogram on logarithmic axes, with the power law that local Whittle fits.

    Parameters
    ----------
    x : array_like
        One series.
    m, exponent
        The frequencies of the fit, as in `lmcore.local_whittle`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Robinson (1995).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> lm.plot.periodogram(x).get_xscale()
    'log'
    """
    _, values = one_series(x, "x")
    fit, found, ax = local_whittle(values, m, exponent), second_order.periodogram(values), axes(ax)
    frequencies, ordinates = found.frequencies, found.ordinates
    used = frequencies[: fit.m]
    ax.loglog(frequencies[fit.m :], ordinates[fit.m :], ".", color="0.75", markersize=2)
    ax.loglog(used, ordinates[: fit.m], ".", color="C0", markersize=4)
    level = np.mean(ordinates[: fit.m] * used ** (2 * fit.d))
    (line,) = ax.loglog(used, level * used ** (-2 * fit.d), color="C3")
    legend(ax, [(line, f"slope -2d, with d = {fit.d:.3f} ({fit.se:.3f}) and m = {fit.m}")])
    ax.set(xlabel="frequency", ylabel="periodogram")
    return ax


@public_in("lmcore.plot")
def bandwidths(
    x: ArrayLike,
    estimator: LocalEstimatorName | Callable[..., Any] = "local-whittle",
    m: Counts | None = None,
    *,
    confidence_level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """Draw the estimate of d against the number of frequencies, with a pointwise band.

    Parameters
    ----------
    x : array_like
        One series.
    estimator : str or callable
        One of lmcore's estimators that has a bandwidth, its name, or a partial of it.
    m : sequence of int, optional
        By default up to 60 values from n^0.45 to n^0.8.
    confidence_level : float
        The coverage of the band.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Robinson (1995).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> lm.plot.bandwidths(x).get_ylabel()
    'd'
    """
    n, own = (
        len(values := one_series(x, "x", 20)[1]),
        OwnEstimator.recognised("estimator", estimator),
    )
    if own is None or not own.takes("m"):
        raise TypeError(f"estimator must be one of lmcore's with a bandwidth m; got {estimator!r}.")
    if m is None:
        m = np.unique(np.geomspace(max(n**0.45, 8), min(n**0.8, n // 2 - 2), 60).astype(int))
    with muted():
        fit = own.function(values, **own.options | {"m": np.atleast_1d(m)})
    low, high = np.clip(fit.confidence_interval(confidence_level), fit.d.min() - 1, fit.d.max() + 1)
    (line,) = (ax := axes(ax)).plot(fit.m, fit.d)
    ax.fill_between(fit.m, low, high, color=line.get_color(), **BAND)
    for guide in (0, 0.5, 1):
        if low.min() <= guide <= high.max():
            ax.axhline(guide, linestyle=":", **GUIDE)
    legend(ax, [(line, f"{fit.method}, with a {100 * confidence_level:g}% band")])
    ax.set(xlabel="frequencies m", ylabel="d")
    return ax


@public_in("lmcore.plot")
def autocorrelations(x: ArrayLike, max_lag: int | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the sample autocorrelations, with the band that holds 95% of those of white noise.

    Parameters
    ----------
    x : array_like
        One series.
    max_lag : int, optional
        By default n / 4, and at most 250.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Brillinger (1981).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> lm.plot.autocorrelations(x, max_lag=50).get_xlabel()
    'lag'
    """
    _, values = one_series(x, "x", 4)
    covariances = second_order.autocovariance(
        values, min(values.size // 4, 250) if max_lag is None else max_lag
    )
    if not covariances[0]:
        raise ValueError("x is constant, so it has no autocorrelations.")
    ax, reach = axes(ax), Student().isf(0.025) / np.sqrt(values.size)
    ax.vlines(np.arange(1, covariances.size), 0, covariances[1:] / covariances[0], linewidth=1)
    ax.axhspan(-reach, reach, color="0.3", **BAND)
    ax.axhline(0, **GUIDE)
    ax.set(xlabel="lag", ylabel="autocorrelation")
    return ax


_MEASURES = {
    "dfa": "fluctuation",
    "rs": "rescaled range",
    "wavelet": "mean squared coefficient",
    "aggregated-variance": "variance of the block means",
}


@public_in("lmcore.plot")
def hurst(result: HurstEstimate, x: ArrayLike | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the points of a Hurst estimator on logarithmic axes, with its line.

    Parameters
    ----------
    result : HurstEstimate
        Of one series.
    x : array_like, optional
        The series. "whittle" needs it, and shows its periodogram with the fitted spectrum.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Hurst (1951); Peng et al. (1994).

    Examples
    --------
    >>> lm.plot.hurst(lm.hurst(lm.simulate.fgn(1000, 0.2, rng=1), "dfa")).get_xscale()
    'log'
    """
    require_type("result", result, HurstEstimate, "hurst")
    if np.ndim(result.hurst) or (x is None and result.method == "whittle"):
        raise ValueError("result must be that of one series, and for 'whittle' x must be given.")
    if x is not None:
        _, values = one_series(x, "x", 4)
    if result.method == "whittle":
        from scipy.special import zeta

        found, labels = second_order.periodogram(values), ("frequency", "periodogram")
        across, points, power = found.frequencies, found.ordinates, 2 * result.hurst + 1
        turns = across / (2 * np.pi)
        fitted = np.sin(across / 2) ** 2 * (zeta(power, turns) + zeta(power, 1 - turns))
        fitted *= np.mean(points / fitted)
    else:
        across, points, fitted = result.scales, np.exp(result.points), np.exp(result.fitted)
        labels = ("scale", _MEASURES[result.method])
    ax = axes(ax)
    ax.loglog(across, points, "." if across.size > 100 else "o", markersize=4)
    legend(ax, [(ax.loglog(across, fitted, color="C3")[0], f"H = {result.hurst:.3f}")])
    ax.set(xlabel=labels[0], ylabel=labels[1])
    return ax
