"""The losses of several models on the same dates."""

import math
import sys
from typing import Any, cast

import numpy as np

from .._core.arguments import DataError
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Data, Floats, NanPolicy, Several
from .._input.alignment import Joint
from .._input.batch import propagates
from .._input.sets import SeriesSets, keyed_series
from .._output.axes import Path
from .._routes.panels import over_panels
from .losses import infinite_loss_text
from .named_losses import CheckedLoss, Loss, checked_loss, require_domain, rows_of_losses
from .names import by_forecast


def of_forecasts(
    actual: Any, keyed: list[tuple[Any, Any]], loss: CheckedLoss, axis: int | None, min_length: int
) -> SeriesSets:
    """Give the losses as sets, whose layout holds the data. What the loss cannot take is NaN."""
    data = [("actual", actual), *((str(key), values) for key, values in keyed)]
    layout = Joint.of("losses", data, axis, min_length)
    parts = layout.inputs

    def stack(start: int, stop: int) -> Floats:
        outcomes, *forecasts = (part.rows(start, stop) for part in parts)
        single = not layout.shape
        return np.stack([rows_of_losses(loss, outcomes, x, single) for x in forecasts], axis=1)

    def gap_text(series: int, model: int) -> str:
        for part in (parts[0], parts[model + 1]):
            if not np.isfinite(part.rows(series, series + 1)).all():
                return part.not_finite_message(series)
        return infinite_loss_text(
            loss, parts[model + 1], series, stack(series, series + 1)[0, model]
        )

    return SeriesSets(tuple(key for key, _ in keyed), layout, stack, gap_text)


@public_in("lmcore")
@over_panels()
def losses(
    actual: Data,
    forecasts: Several,
    loss: Loss = "mse",
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
) -> Path:
    """Compute the loss of each forecast at each date, for `compare_losses` and the other tests.

    Parameters
    ----------
    actual, forecasts, loss
        As in `compare`.
    axis : int, optional
        As in `periodogram`.
    nan_policy : {"raise", "propagate"}
        Whether a gap is an error, or gives NaN at its date.

    Returns
    -------
    dict or DataFrame
        A series of losses for each forecast, by name. pandas Series give a DataFrame.

    References
    ----------
    Patton (2011), on the losses that rank forecasts of a variance rightly.

    Examples
    --------
    >>> lm.losses([1.0, 2.0], {"low": [0.0, 0.0], "high": [2.0, 2.0]})
    {'low': array([1., 4.]), 'high': array([1., 0.])}
    """
    checked, propagate = checked_loss(loss), propagates(nan_policy)
    keyed = keyed_series(by_forecast(actual, forecasts, axis), "forecasts", "forecast", fewest=1)
    sets = of_forecasts(actual, keyed, checked, axis, 1)
    count, layout = sets.layout.count, sets.layout.layout()
    require_memory(2 * math.prod((count, len(keyed), layout.n)), "The losses of the forecasts")
    require_domain(checked, cast(Joint, sets.layout).inputs)
    values = sets.stack(0, count)
    if not propagate and (gaps := np.argwhere(~np.isfinite(values).all(axis=2))).size:
        raise DataError(f"{sets.gap_text(*gaps[0])} Fill it, or pass nan_policy='propagate'.")
    found = {key: layout.along_time(values[:, k]) for k, key in enumerate(sets.names)}
    if layout.pandas_input is None or layout.shape:
        return found
    return sys.modules["pandas"].DataFrame(found)
