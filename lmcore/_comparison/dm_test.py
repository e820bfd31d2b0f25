"""Tests of equal forecast accuracy."""

from functools import partial
from typing import Any

import numpy as np

from .._core import backend
from .._core.choices import Alternative, BandwidthRule, KernelName, MeanTestMethod
from .._core.machine import require_memory
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Floats
from .._inference.mean_plan import MIN_LENGTH, MeanTest
from .._inference.plug_in import MemoryArgument
from .._inference.result import ForecastTestResult
from .._input.alignment import Joint
from .._input.batch import Batch
from .._input.conversion import is_pandas
from .._input.plain import values_alongside
from .._input.status import Status, report_rows
from .._output.axes import Path
from .._routes.kernel_plan import ShortWay
from .._routes.procedure import Plan, procedure
from .losses import DOUBLE_ROUNDING, Differential
from .named_losses import CheckedLoss, Loss, checked_loss, is_kernel, loss_name
from .names import pair_names


class ForecastTest(MeanTest[ForecastTestResult]):
    """The test of the mean, on a loss differential."""

    def __init__(self, layout: Batch, given: dict[str, Any]) -> None:
        """Take the options of `dm_test` by name."""
        self.loss = checked_loss(given["loss"])
        super().__init__(ForecastTestResult, layout, given, defaults(dm_test))
        self.settled |= {"loss": loss_name(self.loss), "horizon": self.horizon}

    def __call__(self, batch: Any) -> ForecastTestResult:
        """Run on the outcomes and two forecasts."""
        result = super().__call__(Differential.checked(batch, self.loss))
        object.__setattr__(result, "names", pair_names(*batch.given[1:]))
        return result

    def alone(self, n: int) -> ShortWay | None:
        """Leave a loss that is no kernel to the general way."""
        if not is_kernel(loss := self.loss) or (test := super().alone(n)) is None:
            return None
        differential = backend.kernels.one_differential

        def run(actual: Floats, given: tuple[Any, ...]) -> Any:
            if (forecasts := values_alongside(given[0], given[1:3])) is None:
                return None
            first, second = forecasts
            if result := test(differential(loss, actual, first, second, DOUBLE_ROUNDING), given):
                result.__dict__["names"] = pair_names(given[1], given[2])
            return result

        return run


@public_in("lmcore")
@procedure(MIN_LENGTH)
def dm_test(
    actual: Batch,
    forecast1: Batch,
    forecast2: Batch,
    loss: Loss = "mse",
    horizon: int = 1,
    method: MeanTestMethod = "efb",
    *,
    kernel: KernelName | None = None,
    b: float = 0.6,
    d: MemoryArgument = None,
    alternative: Alternative = "two-sided",
    null_mean: float = 0.0,
    bandwidth: float | BandwidthRule | None = None,
    prewhiten: bool = False,
    m: int | None = None,
    exponent: float | None = None,
    m_d: int | None = None,
    exponent_d: float | None = None,
) -> Plan[ForecastTestResult]:
    """Test whether two forecasts are equally accurate (Diebold and Mariano 1995).

    This is `mean_test` on loss(forecast1) - loss(forecast2). The default method stays valid when
    that difference has long memory (Kruse, Leschinski and Will 2017); "low-frequency" holds its
    size in more cases.

    Parameters
    ----------
    actual, forecast1, forecast2 : array_like
        The outcomes and their forecasts, aligned by target date. Each is one series or a batch;
        batches broadcast. pandas inputs must have the same index.
    loss : str, tuple or callable
        - "mse", "mae": the squared or the absolute error.
        - "mape", "mspe", "smape": the absolute, squared or symmetric percentage error.
        - "qlike": log(forecast) + actual / forecast, for variances.
        - ``("patton", b)``: the family of Patton (2011), for variances. b = 0 is half the squared
          error, and b = -2 is QLIKE counted from a perfect forecast.
        - ``("pinball", level)``: for forecasts of the quantile at that level.
        - "brier", "log-score": for the probability of an event, with outcomes of 0 or 1.
        - A callable takes the arrays ``(actual, forecast)`` and returns the loss of each
          observation.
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
    return ForecastTest(actual, dict(locals()))


@public_in("lmcore")
@procedure(min_length=1)
def loss_differential(
    actual: Batch, forecast1: Batch, forecast2: Batch, loss: Loss = "mse"
) -> Plan[Path]:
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
    return partial(_differential_path, checked_loss(loss))


def _differential_path(loss: CheckedLoss, data: Joint) -> Any:
    pair = Differential.checked(data, loss)
    require_memory(pair.count * pair.n, "The loss differential")
    pieces = [backend.kernels.collect(source, pair.workers) for source in pair.sources()]
    rows = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
    finite = np.isfinite(rows.min(axis=1)) & np.isfinite(rows.max(axis=1))
    report_rows(pair, rows, np.where(finite, Status.OK, Status.NOT_FINITE).astype(np.uint8))
    result = pair.layout().along_time(rows)
    return result.rename(None) if is_pandas(result) and result.ndim == 1 else result
