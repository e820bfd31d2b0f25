"""Pictures of forecasts."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._comparison.dm_test import loss_differential
from .._comparison.named_losses import Loss
from .._comparison.names import named_forecasts
from .._comparison.ranking import Ranking
from .._core.public import public_in
from .._estimators.prediction import Forecast
from .._input.conversion import is_pandas
from .canvas import BAND, GUIDE, Axes, axes, legend, literal, one_series, require_type, time_axis


@public_in("lmcore.plot")
def forecast(result: Forecast, history: ArrayLike | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw forecasts with their prediction intervals.

    Parameters
    ----------
    result : Forecast
        Of one series, from ``model.fit(y).forecast(horizon)``.
    history : array_like, optional
        The observations to show before them, such as the last hundred.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Hassler and Pohle (2022).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> lm.plot.forecast(lm.forecast.FI().fit(x).forecast(20), history=x[-100:]).has_data()
    True
    """
    require_type("result", result, Forecast, "a fitted model's forecast()")
    ahead, mean = one_series(result.mean, "the forecast")
    if not is_pandas(result.mean):
        ahead = ahead + 1
    ax, labelled = axes(ax), []
    if history is not None:
        past, values = one_series(history, "history", gaps=True)
        kinds = {when.dtype.kind in "fiu" for when in (past, ahead)}
        if not is_pandas(history) or len(kinds) > 1 or ahead[0] <= past[-1]:
            past, ahead = np.arange(1 - values.size, 1), np.arange(1, mean.size + 1)
        labelled.append((ax.plot(past, values, color="0.3", linewidth=1)[0], "observed"))
    (line,) = ax.plot(ahead, mean, marker=".")
    ends = np.asarray(result.lower), np.asarray(result.upper)
    draw = ax.fill_between if mean.size > 1 else ax.vlines
    band = draw(ahead, *ends, color=line.get_color(), **BAND | {"linewidth": 8 * (mean.size == 1)})
    interval = f"{100 * result.confidence_level:g}% interval"
    legend(ax, [*labelled, (line, "forecast"), (band, interval)])
    time_axis(ax, ahead)
    return ax


@public_in("lmcore.plot")
def cumulative_loss(
    actual: ArrayLike, forecasts: Any, loss: Loss = "mse", *, ax: Axes | None = None
) -> Axes:
    """Draw the running sum of the benchmark's loss less each rival's. It rises while a rival wins.

    Parameters
    ----------
    actual, forecasts, loss
        As in `lmcore.compare`, for one series.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Diebold and Mariano (1995).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> forecasts = {"rough": actual + 2 * a, "sharp": actual + b}
    >>> lm.plot.cumulative_loss(actual, forecasts).has_data()
    True
    """
    (benchmark, first), *rivals = named_forecasts(forecasts)
    paths = {
        name: one_series(loss_differential(actual, first, rival, loss), "the loss differential")
        for name, rival in rivals
    }
    ax, labelled = axes(ax), []
    for name, (when, differential) in paths.items():
        labelled.append((ax.plot(when, np.cumsum(differential), linewidth=1.2)[0], name))
    ax.axhline(0, **GUIDE)
    ax.set_ylabel(f"cumulative loss of {literal(benchmark)} less the rival's")
    legend(ax, labelled)
    time_axis(ax, when)
    return ax


@public_in("lmcore.plot")
def ranking(result: Ranking, *, ax: Axes | None = None) -> Axes:
    """Draw each forecast's mean loss over the benchmark's, and mark those in the confidence set.

    Parameters
    ----------
    result : Ranking
        Of one series, from ``compare(...).ranking`` or ``backtest(...).ranking()``.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Hansen, Lunde and Nason (2011).

    Examples
    --------
    >>> y, *others = lm.simulate.arfima(300, 0.2, size=4, rng=1)
    >>> len(lm.plot.ranking(lm.compare(y, others).ranking).get_yticks())
    3
    """
    require_type("result", result, Ranking, "Comparison.ranking or Backtest.ranking")
    if np.ndim(result.d):
        raise ValueError("A picture takes one series, but result has a batch. Use its of_series.")
    table, ax, labelled = result.table(), axes(ax), []
    places, ratios, inside = np.arange(len(table)), table["ratio"], table["in_set"]
    ax.hlines(places, 1, ratios, color="0.75", linewidth=1, zorder=1)
    for chosen, face, label in ((inside, "C0", "in"), (~inside, "white", "not in")):
        (dots,) = ax.plot(ratios[chosen], places[chosen], "o", color="C0", markerfacecolor=face)
        labelled.append((dots, f"{label} the set at {100 * result.level:g}%"))
    ax.axvline(1, **GUIDE)
    ax.set_yticks(places, map(literal, table["model"]))
    ax.set_ylim(len(table) - 0.5, -0.5)
    ax.set_xlabel(f"mean loss over that of {literal(result.benchmark)}")
    legend(ax, labelled)
    return ax
