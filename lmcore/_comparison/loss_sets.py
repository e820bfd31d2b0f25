"""The losses of several models on the same dates."""

import math
import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Floats, NanPolicy
from .._input.batch import ArrayBatch
from .._input.panel_result import over_panels
from .._input.sets import SeriesSets, keyed_series, lined_up
from .._input.status import propagates
from .losses import Loss, checked_loss, layout_of, require_variances, rows_of_losses
from .names import by_forecast


def of_forecasts(
    actual: Any, keyed: list[tuple[Any, Any]], loss: Loss, axis: int | None, min_length: int
) -> tuple[SeriesSets, list[ArrayBatch]]:
    """Give the sets, and the checked outcomes and forecasts. What QLIKE cannot take is NaN."""
    data = [("actual", actual), *((str(key), values) for key, values in keyed)]
    parts, layout = lined_up("losses", data, axis, min_length)

    def stack(start: int, stop: int) -> Floats:
        outcomes, *forecasts = (part.rows(start, stop) for part in parts)
        single = not layout.shape
        return np.stack([rows_of_losses(loss, outcomes, x, single) for x in forecasts], axis=1)

    def gap_text(series: int, model: int) -> str:
        for part in (parts[0], parts[model + 1]):
            if not np.isfinite(part.rows(series, series + 1)).all():
                return part.not_finite_message(series)
        return f"The loss of {keyed[model][0]} is not finite, although the data are."

    return SeriesSets(tuple(key for key, _ in keyed), layout, stack, gap_text), parts


@public_in("lmcore")
@over_panels()
def losses(
    actual: ArrayLike,
    forecasts: Any,
    loss: Loss = "mse",
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
) -> Any:
    """Compute the loss of each forecast at each date, for `model_confidence_set` and `spa_test`.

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
    loss, propagate = checked_loss(loss), propagates(nan_policy)
    keyed = keyed_series(by_forecast(actual, forecasts, axis), "forecasts", "forecast", fewest=1)
    sets, parts = of_forecasts(actual, keyed, loss, axis, 1)
    count, layout = sets.layout.count, layout_of(parts)
    require_memory(2 * math.prod((count, len(keyed), layout.n)), "The losses of the forecasts")
    if loss == "qlike":
        require_variances(parts[0], parts[1:])
    values = sets.stack(0, count)
    if not propagate and (gaps := np.argwhere(~np.isfinite(values).all(axis=2))).size:
        raise ValueError(f"{sets.gap_text(*gaps[0])} Fill it, or pass nan_policy='propagate'.")
    found = {key: layout.along_time(values[:, k]) for k, key in enumerate(sets.names)}
    if layout.pandas_input is None or layout.shape:
        return found
    return sys.modules["pandas"].DataFrame(found)
