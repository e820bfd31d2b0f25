"""The losses of several models on the same dates."""

import math
import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Floats, NanPolicy
from .._inference.procedure import MIN_LENGTH
from .._input.alignment import aligned, broadcast, joint_batch
from .._input.batch import ArrayBatch, Batch, as_batch
from .._input.conversion import is_pandas
from .._input.panel_result import over_panels
from .._input.status import propagates
from .losses import Loss, checked_loss, layout_of, require_variances, rows_of_losses
from .names import by_forecast, keyed_series, require_keys

# Observations that are held at once, unless one set has more.
_STACK = 1 << 21


class LossSets(NamedTuple):
    """One set of models, or a batch of sets with the same names."""

    names: tuple[Any, ...]
    layout: Batch  # with one series for each set
    stack: Callable[[int, int], Floats]  # a stretch of the sets: by set, model and time
    gap_text: Callable[[int, int], str]  # says where a model of a set is not finite

    def stacks(self) -> Iterator[tuple[int, Floats]]:
        """Yield all the sets in pieces of bounded size, each with the number of its first."""
        count, size = self.layout.count, len(self.names) * self.layout.n
        require_memory(6 * size + 4 * len(self.names) * (count + 16 * len(self.names)), "losses")
        step = max(1, _STACK // size)
        for start in range(0, max(count, 1), step):
            yield start, self.stack(start, min(start + step, count))


def as_loss_sets(losses: Any, axis: int | None) -> LossSets:
    """Check ``losses=``."""
    if isinstance(losses, np.ndarray) or is_pandas(losses):
        return _of_one_array(as_batch(losses, "losses", axis, MIN_LENGTH), axis)
    keyed = keyed_series(losses, "losses", "model")
    parts, layout = _lined_up([(f"losses[{key!r}]", x) for key, x in keyed], axis, MIN_LENGTH)
    return LossSets(
        tuple(key for key, _ in keyed),
        layout,
        lambda start, stop: np.stack([part.rows(start, stop) for part in parts], axis=1),
        lambda series, model: parts[model].not_finite_message(series),
    )


def of_forecasts(
    actual: Any, keyed: list[tuple[Any, Any]], loss: Loss, axis: int | None, min_length: int
) -> tuple[LossSets, list[ArrayBatch]]:
    """Give the sets, and the checked outcomes and forecasts. What QLIKE cannot take is NaN."""
    data = [("actual", actual), *((str(key), values) for key, values in keyed)]
    parts, layout = _lined_up(data, axis, min_length)

    def stack(start: int, stop: int) -> Floats:
        outcomes, *forecasts = (part.rows(start, stop) for part in parts)
        single = not layout.shape
        return np.stack([rows_of_losses(loss, outcomes, x, single) for x in forecasts], axis=1)

    def gap_text(series: int, model: int) -> str:
        for part in (parts[0], parts[model + 1]):
            if not np.isfinite(part.rows(series, series + 1)).all():
                return part.not_finite_message(series)
        return f"The loss of {keyed[model][0]} is not finite, although the data are."

    return LossSets(tuple(key for key, _ in keyed), layout, stack, gap_text), parts


def _lined_up(
    data: list[tuple[str, Any]], axis: int | None, min_length: int
) -> tuple[list[ArrayBatch], Batch]:
    parts, shape = aligned(data, axis, min_length)
    return [broadcast(part, shape) for part in parts], joint_batch("losses", parts, shape)


def _of_one_array(whole: ArrayBatch, axis: int | None) -> LossSets:
    *shape, k = whole.shape or (1,)
    if k > whole.n and axis is None and whole.labels is None:
        raise ValueError(
            f"losses has {k} models of {whole.n} observations, since time runs along the last axis "
            "of an array. If each column is a model, pass axis=-2; otherwise axis=-1."
        )
    names = [f"model{i + 1}" for i in range(k)] if whole.labels is None else whole.labels.tolist()
    require_keys(names, "losses", "model")
    return LossSets(
        tuple(names),
        Batch("losses", tuple(shape), whole.n, None),
        lambda start, stop: whole.rows(start * k, stop * k).reshape(-1, k, whole.n),
        lambda series, model: whole.not_finite_message(series * k + model),
    )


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
