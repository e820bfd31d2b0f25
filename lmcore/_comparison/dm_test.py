"""Tests of equal forecast accuracy."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.machine import require_memory, worker_count
from .._core.public import public_in
from .._core.types import AlongTime, Floats, NanPolicy
from .._inference.one_test import plan_one_test
from .._inference.plug_in import EXPONENT_D, MemoryArgument
from .._inference.procedure import MIN_LENGTH, Options, test_fields
from .._inference.test_result import ForecastTestResult
from .._input.batch import Batch
from .._input.conversion import is_pandas
from .._input.one_series import Plan, one_series, values_alongside
from .._input.panel_result import over_panels
from .._input.status import Status, propagates, report_rows
from .._output.result import assembled
from .losses import DOUBLE_ROUNDING, Differential, Loss, as_differential, checked_loss
from .names import pair_names


def _plan_one(batch: Batch, options: dict[str, Any]) -> Plan | None:
    loss, kernels = str(checked_loss(options.pop("loss"))), backend.kernels
    if (test := plan_one_test(batch, Options(**options))) is None:
        return None
    horizon = int(options["horizon"])

    def run(actual: Floats, given: tuple[Any, ...]) -> ForecastTestResult | None:
        if (forecasts := values_alongside(given[0], given[1:3])) is None:
            return None
        if fields := test(
            kernels.one_differential(loss, actual, forecasts[0], forecasts[1], DOUBLE_ROUNDING)
        ):
            fields["loss"], fields["horizon"], fields["names"] = (
                loss,
                horizon,
                pair_names(*given[1:3]),
            )
            return assembled(ForecastTestResult, fields)
        return None

    return run


@public_in("lmcore")
@one_series(_plan_one, MIN_LENGTH, data=3)
@over_panels()
def dm_test(
    actual: ArrayLike,
    forecast1: ArrayLike,
    forecast2: ArrayLike,
    loss: Loss = "mse",
    horizon: int = 1,
    method: str = "efb",
    *,
    kernel: str | None = None,
    b: float = 0.6,
    d: MemoryArgument = None,
    alternative: str = "two-sided",
    null_mean: float = 0.0,
    bandwidth: float | str | None = None,
    prewhiten: bool = False,
    m: int | None = None,
    exponent: float | None = None,
    m_d: int | None = None,
    exponent_d: float = EXPONENT_D,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> ForecastTestResult:
    """Test whether two forecasts are equally accurate (Diebold and Mariano 1995).

    This is `mean_test` on loss(forecast1) - loss(forecast2). The default method stays valid when
    that difference has long memory (Kruse, Leschinski and Will 2017); "low-frequency" holds its
    size in more cases.

    Parameters
    ----------
    actual, forecast1, forecast2 : array_like
        The outcomes and their forecasts, aligned by target date. Each is one series or a batch;
        batches broadcast. pandas inputs must have the same index.
    loss : {"mse", "mae", "qlike"} or callable
        QLIKE is log(forecast) + actual / forecast, for variances. A callable takes the arrays
        ``(actual, forecast)`` and returns the loss of each observation.
    horizon : int
        The number of steps ahead, in observations. Always give it for multi-step forecasts.
    alternative : {"two-sided", "greater", "less"}
        "greater" means that forecast2 is more accurate, and "less" that forecast1 is.
    method, kernel, b, d, null_mean, bandwidth, prewhiten, m, exponent, m_d, exponent_d
        As in `mean_test`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    ForecastTestResult

    References
    ----------
    Diebold and Mariano (1995); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> result = lm.dm_test(actual, actual + 2 * a, actual + b, method="low-frequency")
    >>> round(result.mean, 2), result.pvalue < 0.05  # forecast2 has the lower loss
    (2.9, True)
    """
    options = Options(
        method, kernel, b, d, alternative, null_mean, horizon, bandwidth, prewhiten,
        m, exponent, m_d, exponent_d, nan_policy, workers,
    )  # fmt: skip
    differential = pair_differential(actual, forecast1, forecast2, loss, axis, MIN_LENGTH)
    return test_forecasts(differential, options, pair_names(forecast1, forecast2))


@public_in("lmcore")
@over_panels()
def loss_differential(
    actual: ArrayLike,
    forecast1: ArrayLike,
    forecast2: ArrayLike,
    loss: Loss = "mse",
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> AlongTime:
    """Compute loss(forecast1) - loss(forecast2), the series that `dm_test` tests.

    Parameters
    ----------
    actual, forecast1, forecast2, loss
        As in `dm_test`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    ndarray, Series or DataFrame
        Laid out like the inputs.

    References
    ----------
    Diebold and Mariano (1995); Patton (2011).

    Examples
    --------
    >>> lm.loss_differential([1, 2, 3], [0, 0, 0], [1, 1, 1]).tolist()
    [1.0, 3.0, 5.0]
    """
    differential = pair_differential(actual, forecast1, forecast2, loss, axis, min_length=1)
    propagate, workers = propagates(nan_policy), worker_count(workers)
    require_memory(differential.count * differential.n, "The loss differential")
    pieces = [backend.kernels.collect(source, workers) for source in differential.sources()]
    rows = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
    finite = np.isfinite(rows.min(axis=1)) & np.isfinite(rows.max(axis=1))
    codes = np.where(finite, Status.OK, Status.NOT_FINITE).astype(np.uint8)
    report_rows(differential, rows, codes, propagate)
    result = differential.layout().along_time(rows)
    return result.rename(None) if is_pandas(result) and result.ndim == 1 else result


def test_forecasts(
    differential: Differential, options: Options, names: tuple[str, str]
) -> ForecastTestResult:
    """Run one test on checked forecasts."""
    return ForecastTestResult(
        **test_fields(differential, options),
        loss=differential.loss_name,
        horizon=int(options.horizon),
        names=names,
    )


def pair_differential(
    actual: Any, forecast1: Any, forecast2: Any, loss: Any, axis: int | None, min_length: int
) -> Differential:
    """Check the arguments of a test of two forecasts."""
    data = [("actual", actual), ("forecast1", forecast1), ("forecast2", forecast2)]
    return as_differential(data, loss, axis, min_length)
