"""Forecasts with their intervals, from any fitted model."""

from dataclasses import field
from typing import Any, Generic

from .._core.public import public_in
from .._core.types import AlongTime, Codes, Floats
from .._input.batch import ArrayBatch
from .._input.calendar import following
from .._output.result import Result, record
from .result import normal_interval


@public_in("lmcore.forecast")
@record
class Forecast(Result[Any], Generic[AlongTime]):
    """Forecasts for steps 1..horizon, which take the place of time in the data.

    With pandas input they carry the target dates. These follow the series' own trading week or
    day of the month, without holidays, which are not known; after no pattern they are the steps.

    Attributes
    ----------
    mean : ndarray, Series or DataFrame
        The point forecasts.
    se : ndarray, Series or DataFrame
        The standard deviations of their errors, with the fitted parameters taken as true.
    lower, upper : ndarray, Series or DataFrame
        The ends of the normal prediction intervals.
    confidence_level : float
        Their coverage.
    status : ndarray, Series or DataFrame
        Why a forecast is NaN.

    Examples
    --------
    >>> path = lm.forecast.NoChange().fit([1, 2, 3, 2]).forecast(2, confidence_level=0.9)
    >>> path.lower.round(2).tolist(), path.upper.round(2).tolist()
    ([0.36, -0.33], [3.64, 4.33])
    """

    mean: AlongTime
    se: AlongTime
    lower: AlongTime
    upper: AlongTime
    confidence_level: float
    status: AlongTime = field(repr=False)


def target_labels(batch: ArrayBatch, horizon: int, index: Any) -> Any:
    """Check ``index=``, and give the labels of the steps, if the data have any."""
    if index is not None and (batch.index is None or len(index) != horizon):
        raise ValueError(f"index needs pandas input, and one label for each of {horizon} steps.")
    return following(batch.index, horizon) if index is None and batch.index is not None else index


def forecast_of(
    batch: ArrayBatch,
    means: Floats,
    errors: Floats,
    codes: Codes,
    labels: Any,
    confidence_level: float,
) -> Forecast:
    """Build the result from a row for each series."""
    lower, upper = normal_interval(means, errors, confidence_level)
    parts = {"mean": means, "se": errors, "lower": lower, "upper": upper, "status": codes}
    name, level = getattr(labels, "name", None), float(confidence_level)
    return Forecast._of(batch, labels, name, confidence_level=level, **parts)
