"""Pseudo-out-of-sample experiments."""

import numbers
import time
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from .._comparison.named_losses import Loss, checked_loss
from .._core import types
from .._core.arguments import at_most, boolean, choice, integer
from .._core.machine import require_memory, worker_count
from .._core.progress import Progress
from .._core.public import public_in
from .._core.types import Codes, Floats, NanPolicy, Several
from .._core.warnings import DegenerateSeriesWarning, warn
from .._input.batch import ArrayBatch, propagates
from .._input.status import Status, cause_text
from .._routes.panels import over_panels
from .data import Data, regressors
from .model import Model
from .result import Backtest
from .runners import Setting, as_function, wants_exog
from .targets import TARGETS, kept_in_range, outcomes

# A stretch of origins should take about this long, and hold at most this many forecasts.
_STRETCH_SECONDS, _STRETCH_FORECASTS = 0.25, 1 << 19


@public_in("lmcore.forecast")
@over_panels(by_dates=True)
def backtest(
    y: types.Data,
    models: Mapping[str, Any],
    window: int = 180,
    horizons: int | Sequence[int] = 1,
    *,
    expanding: bool = False,
    start: Any = None,
    exog: Several = None,
    target: Literal["value", "average", "log-monthly"] | None = None,
    loss: Loss = "mse",
    within_range: bool = False,
    progress: bool | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> Backtest:
    """Refit each model at every origin, and forecast from there.

    Every origin whose target is observed counts, so longer horizons have fewer forecasts. A window
    that a model cannot fit gives NaN and a warning, and the backtest goes on.

    Parameters
    ----------
    y : array_like
        One series or a batch.
    models : dict
        By name; the first is the benchmark. Beside lmcore's models, a function of
        ``(window, horizon)`` will do, or an object for which ``fit(window).forecast(horizon)``
        works. It gets a NumPy array, and gives the forecasts of steps 1..horizon, or an object that
        has them as ``mean``. If it has the parameter ``exog``, that gets a dict of the regressors.
    window : int
        The number of observations that each fit sees; the least number if the window expands.
    horizons : int or sequence of int
        The steps ahead, in rising order.
    expanding : bool
        Let each fit see all observations so far.
    start : int or label, optional
        The first observation to forecast one step ahead: its position, or for pandas input a date.
        By default the one after the first window. Fix it to compare windows of different sizes.
    exog : dict or DataFrame, optional
        Regressors by name, aligned with ``y``. Element t must be known at time t.
    target : {"value", "average", "log-monthly"}, optional
        What is forecast at horizon h: the value then, the average over the h steps, or the
        logarithm of 22 times that. The default is what the direct models forecast, or "value" if
        there are none. The paths of the other models are transformed to match.
    loss : str, tuple or callable
        As in `lmcore.dm_test`. For the target "log-monthly", QLIKE takes the exponentials.
    within_range : bool
        Replace a forecast outside the range of the targets in its window by their mean, as
        Bollerslev, Patton and Quaedvlieg (2016) do.
    progress : bool, optional
        Show progress on standard error. By default it appears after two seconds.
    axis, workers
        As in `lmcore.periodogram`.
    nan_policy : {"raise", "propagate"}
        Whether a NaN or infinity is an error, or gives NaN for the windows that hold it.

    Returns
    -------
    Backtest
        Print it for the table of relative mean squared errors.

    Warns
    -----
    DegenerateSeriesWarning
        If a model has no forecast for some windows.

    References
    ----------
    Hassler and Pohle (2022); Bollerslev, Patton and Quaedvlieg (2016), for ``within_range``.

    Examples
    --------
    >>> y = lm.simulate.arfima(400, d=0.4, rng=1)
    >>> models = {"FI": lm.forecast.FI(), "mean": lm.forecast.Mean()}
    >>> result = lm.forecast.backtest(y, models, window=180)
    >>> np.round(result.relative_mse()["mean"], 2).tolist()
    [1.67]
    """
    propagate, loss, named = propagates(nan_policy), checked_loss(loss), _named(models)
    ours = [model for model in named.values() if isinstance(model, Model)]
    needed = [name for model in ours for name in model._regressors()]
    if any(wants_exog(model) for model in named.values() if not isinstance(model, Model)):
        needed += regressors(exog)
    data = Data.checked(y, exog, needed, axis, propagate)
    batch, window, steps = data.y, integer("window", window, 1), _checked_horizons(horizons)
    at_most("window", window, batch.n - 1, batch.n)
    first = window if start is None else _position(batch, start, window)
    at_most("The longest horizon", steps[-1], batch.n - first, batch.n)
    reach = batch.n if boolean("expanding", expanding) else window
    for model in ours:
        model._require(data, min(first, reach), steps[-1], f"window is {window}")
        model._kernel(range(min(first, reach), min(first, reach) + 1), False)
    goal = _target(named, target)
    if goal == "log-monthly":
        batch.require(lambda rows: rows <= 0, "The target is a logarithm", "Is y one already?")

    origins = range(first, batch.n - steps[0] + 1)
    cells = batch.count * len(origins) * len(steps)
    require_memory(4 * cells * (len(named) + 1), "The forecasts")
    setting = Setting(data, reach, np.array(steps), goal, worker_count(workers))
    within_range = boolean("within_range", within_range)
    forecasts, codes = {}, {}
    with Progress("backtest", len(origins) * len(named), progress) as shown:
        for name, model in named.items():
            forecasts[name], codes[name] = _by_target(
                setting, name, model, origins, shown, within_range
            )
    _warn_of_failures(codes, steps)

    later = batch.rows(0, batch.count)[:, first:]
    actual = np.full((batch.count, len(origins), len(steps)), np.nan)
    for column, horizon in enumerate(steps):
        actual[:, horizon - steps[0] :, column] = outcomes(later, horizon, goal)
    actual[~np.isfinite(actual)] = np.nan
    positions = np.arange(first + steps[0] - 1, batch.n)
    return Backtest._of(
        batch,
        horizons=setting.horizons,
        index=positions if batch.index is None else batch.index[positions[0] :],
        labels=batch.labels,
        window=window,
        expanding=bool(expanding),
        target=goal,
        loss=loss,
        _actual=actual,
        _forecasts=forecasts,
        _status=codes,
    )


def _named(models: Any) -> dict[str, Any]:
    if not isinstance(models, Mapping) or not models:
        raise TypeError("models must be a dict of models by name, with at least one.")
    named = {str(name): model for name, model in models.items()}
    if len(named) < len(models):
        raise ValueError("Two of the models have the same name. Rename one.")
    for name, model in named.items():
        as_function(name, model)
    return named


def _checked_horizons(horizons: Any) -> list[int]:
    steps = [integer("horizons", h, 1) for h in (horizons if np.ndim(horizons) else [horizons])]
    if not steps or steps != sorted(set(steps)):
        raise ValueError(f"horizons must hold at least one horizon, and rise; got {horizons!r}.")
    return steps


def _position(batch: ArrayBatch, start: Any, window: int) -> int:
    if isinstance(start, numbers.Integral) or batch.index is None:
        position = integer("start", start, 0)
    else:
        try:
            position = int(batch.index.slice_locs(start)[0])
        except (TypeError, KeyError, ValueError):
            raise ValueError(f"start={start!r} is not a label of the index of y.") from None
    if not window <= position < batch.n:
        raise ValueError(
            f"start is at position {position}, and must lie from {window}, after the first window, "
            f"to {batch.n - 1}. An integer counts as a position, not as a label."
        )
    return position


def _target(models: dict[str, Any], target: Any) -> str:
    own = {name: model._target() for name, model in models.items() if isinstance(model, Model)}
    direct = {name: goal for name, goal in own.items() if goal}
    goal = (
        next(iter(direct.values()), "value")
        if target is None
        else choice("target", target, TARGETS)
    )
    for name, other in direct.items():
        if other != goal:
            raise ValueError(
                f"The model {name!r} forecasts the target {other!r}, but that of the backtest is "
                f"{goal!r}. Run it in a backtest of its own."
            )
    return goal


def _by_target(
    setting: Setting, name: str, model: Any, origins: range, shown: Progress, within_range: bool
) -> tuple[Floats, Codes]:
    """Run one model, and put each forecast in the row of its target date."""
    count, steps = setting.data.y.count, setting.horizons
    values = np.full((count, len(origins), steps.size), np.nan)
    codes = np.full(values.shape, Status.NO_FORECAST, np.uint8)
    longest = max(1, _STRETCH_FORECASTS // (max(count, 1) * int(steps[-1])))
    done, size = 0, max(1, 16 // max(count, 1))
    while stretch := origins[done : done + size]:
        started = time.perf_counter()
        new_values, new_codes = setting.run(name, model, stretch)
        if within_range:
            y = setting.data.y.rows(0, count)
            new_values = kept_in_range(
                new_values, y, stretch, setting.window, steps, setting.target
            )
        for column, offset in enumerate(done + steps - steps[0]):
            kept = max(0, min(len(stretch), len(origins) - offset))
            values[:, offset : offset + kept, column] = new_values[:, :kept, column]
            codes[:, offset : offset + kept, column] = new_codes[:, :kept, column]
        done += len(stretch)
        shown.advance(len(stretch))
        growth = min(32, _STRETCH_SECONDS / (time.perf_counter() - started + 1e-9))
        size = min(max(1, int(size * growth)), longest)
    return values, codes


def _warn_of_failures(codes: dict[str, Codes], steps: list[int]) -> None:
    findings, concerned = [], []
    for name, status in codes.items():
        due = np.hstack([status[:, h - steps[0] :, column] for column, h in enumerate(steps)])
        concerned.append(failed := (due != Status.OK) & (due != Status.NOT_FINITE))
        if failed.any():
            findings.append(
                f"{name!r} lacks {failed.sum()} of {due.size} forecasts; the window of the first "
                f"{cause_text(Status(due[failed][0]))}."
            )
    if findings:
        message = f"{' '.join(findings)} They are NaN; see status."
        warn(message, DegenerateSeriesWarning, np.hstack(concerned))
