"""Pictures of changes in the mean, the variance and the dynamics of a series."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._core.arguments import choice
from .._core.public import public_in
from .._diagnostics.breaks import Breaks
from .._diagnostics.heteroskedasticity import VarianceProfile
from .._diagnostics.time_varying import TimeVaryingAR
from .canvas import BAND, DATA, GUIDE, Axes, axes, legend, one_series, require_type, time_axis

_PATHS = {"ar": "AR coefficient", "attractor": "local mean", "intercept": "intercept"}


@public_in("lmcore.plot")
def variance_profile(result: VarianceProfile, *, ax: Axes | None = None) -> Axes:
    """Draw the share of the sum of squares against the share of time.

    Parameters
    ----------
    result : VarianceProfile
        Of one series, from `lmcore.variance_profile`.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Cavaliere and Taylor (2007).

    Examples
    --------
    >>> x = lm.simulate.heteroskedastic(500, "I", rng=1)
    >>> lm.plot.variance_profile(lm.variance_profile(x)).has_data()
    True
    """
    require_type("result", result, VarianceProfile, "lmcore.variance_profile")
    if result.profile is None:
        raise ValueError("result was made without its profile. Make it with one.")
    shares, ax = np.append(0, one_series(result.profile, "the profile")[1]), axes(ax)
    (line,) = ax.plot(np.linspace(0, 1, shares.size), shares)
    (diagonal,) = ax.plot([0, 1], [0, 1], linestyle="--", **GUIDE)
    pvalue = result.kuiper.pvalue
    finding = "p < 0.001" if pvalue < 5e-4 else f"p = {pvalue:.3f}"
    legend(ax, [(line, "variance profile"), (diagonal, f"constant variance (Kuiper {finding})")])
    ax.set(xlabel="share of time", ylabel="share of the sum of squares", xlim=(0, 1), ylim=(0, 1))
    return ax


@public_in("lmcore.plot")
def breaks(result: Breaks, x: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Draw a series with its breaks and the mean of each regime.

    Parameters
    ----------
    result : Breaks
        From `lmcore.bai_perron`.
    x : array_like
        The one series that it was given.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Bai and Perron (2003).

    Examples
    --------
    >>> x = lm.simulate.arfima(600, d=0.0, rng=1) + lm.simulate.step(600, 0.5, 0, 3)
    >>> lm.plot.breaks(lm.bai_perron(x), x).has_data()
    True
    """
    require_type("result", result, Breaks, "lmcore.bai_perron")
    when, values = one_series(x, "x")
    if result.means.ndim > 1 or result.n != values.size:
        raise ValueError(f"result must be that of x, one series of {values.size} observations.")
    (ax := axes(ax)).plot(when, values, **DATA)
    means = np.repeat(result.means, np.diff([0, *result.breaks, values.size]))
    (line,) = ax.plot(when, means, color="C3", drawstyle="steps-post")
    for position in result.breaks:
        ax.axvline(when[position], linestyle=":", **GUIDE)
    legend(ax, [(line, f"means, with {result.n_breaks} break(s)")])
    time_axis(ax, when)
    return ax


@public_in("lmcore.plot")
def time_varying(
    result: TimeVaryingAR,
    path: Literal["ar", "attractor", "intercept"] = "ar",
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw a time-varying coefficient with its pointwise band.

    Parameters
    ----------
    result : TimeVaryingAR
        Of one series, from `lmcore.time_varying_ar`.
    path : {"ar", "attractor", "intercept"}
        Which coefficient.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Giraitis, Kapetanios and Yates (2014).

    Examples
    --------
    >>> x = lm.simulate.random_coefficient(500, rng=1)
    >>> lm.plot.time_varying(lm.time_varying_ar(x)).has_data()
    True
    """
    require_type("result", result, TimeVaryingAR, "lmcore.time_varying_ar")
    band = getattr(result, path := choice("path", path, _PATHS))
    when, estimate = one_series(band.estimate, "the estimate", gaps=True)
    (line,) = (ax := axes(ax)).plot(when, estimate)
    ends = np.asarray(band.low), np.asarray(band.high)
    area = ax.fill_between(when, *ends, color=line.get_color(), **BAND)
    legend(ax, [(area, f"{100 * result.confidence_level:g}% pointwise band")])
    ax.set_ylabel(_PATHS[path])
    time_axis(ax, when)
    return ax
