"""Tests of superior accuracy at several horizons together."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import at_most, choice, integer, one_or_several
from .._core.choices import SetMethod
from .._core.machine import require_memory
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Columns, Floats, NanPolicy, PerSeries, Seed
from .._core.warnings import warn_ignored
from .._inference.mean_plan import MIN_LENGTH
from .._inference.mean_test import mean_test
from .._inference.short_memory import long_memory_text, warn_of_long_memory
from .._input.alignment import Joint
from .._input.batch import Batch, as_batch
from .._input.conversion import real_array
from .._input.status import Status, report
from .._output.hypothesis import HypothesisTest
from .._output.result import record
from .._routes.procedure import plan_of
from .losses import Differential
from .named_losses import Loss
from .resampling import Resampling
from .selection import METHODS


@public_in("lmcore")
@record
class MultiHorizonResult(HypothesisTest[PerSeries]):
    """The result of `multi_horizon_test`. A large ``statistic`` favours forecast2.

    Attributes
    ----------
    kind, horizons
        As used.

    References
    ----------
    Quaedvlieg (2021).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.0, size=(3, 2), rng=1)  # two horizons
    >>> result = lm.multi_horizon_test(actual, actual + 2 * a, actual + b)
    >>> result.kind, result.horizons, result.pvalue < 0.05
    ('uniform', (1, 2), True)
    """

    kind: str
    horizons: tuple[int, ...]


@public_in("lmcore")
def multi_horizon_test(
    actual: ArrayLike,
    forecast1: ArrayLike,
    forecast2: ArrayLike,
    kind: Literal["uniform", "average"] = "uniform",
    method: SetMethod = "low-frequency",
    *,
    loss: Loss = "mse",
    horizons: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    block: int | None = 3,
    draws: int = 999,
    rng: Seed = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> MultiHorizonResult:
    """Test whether forecast2 is more accurate at every horizon, or on average over the horizons.

    Parameters
    ----------
    actual, forecast1, forecast2 : array_like
        Of the shape (..., horizons, time), or DataFrames with a column for each horizon, as a
        backtest has them. If the rows are target dates, ``actual`` may be one series.
    kind : {"uniform", "average"}
        The alternative: better at every horizon, or in a weighted mean of the losses.
    method : {"low-frequency", "bootstrap"}
        The first holds under long memory. The second is the published one, and holds only under
        short memory.
    loss : str or callable
        As in `dm_test`.
    horizons : sequence of int, optional
        By default the DataFrames' columns if those are positive integers, or else 1, 2, ...
    weights : sequence of float, optional
        For "average". By default they are equal.
    block, draws, rng
        Of the bootstrap, which has circular blocks; as in `model_confidence_set`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MultiHorizonResult

    Warns
    -----
    LongMemoryWarning
        If the bootstrap is given differentials that show long memory.

    References
    ----------
    Quaedvlieg (2021).

    Examples
    --------
    >>> rough, sharp = lm.simulate.arfima(500, 0.1, size=(2, 3), rng=1)
    >>> lm.multi_horizon_test(0 * rough, 2 * rough, sharp).pvalue < 0.01
    True
    """
    kind, method = choice("kind", kind, ("uniform", "average")), choice("method", method, METHODS)
    data = [("actual", actual), ("forecast1", forecast1), ("forecast2", forecast2)]
    pair = Differential.checked(Joint.of("", data, axis, MIN_LENGTH), loss)
    steps, n = _horizons(pair, horizons), pair.n
    workers = pair.run_with(nan_policy, workers).workers
    given = {"weights": weights, "block": block, "draws": draws}
    unused = ["weights"] * (kind == "uniform") + ["block", "draws"] * (method != "bootstrap")
    warn_ignored(defaults(multi_horizon_test), f"{kind} {method}", given, unused)
    require_memory(3 * pair.count * n, "The loss differentials")
    z = pair.rows(0, pair.count).reshape(-1, len(steps), n)
    gaps = np.where(np.isfinite(z).all(axis=2).ravel(), Status.OK, Status.NOT_FINITE)
    report(pair, gaps.astype(np.uint8))
    tested = steps
    if kind == "average":
        z, tested = np.einsum("h,sht->st", _weights(weights, len(steps)), z)[:, None], (max(steps),)
    layout = Batch(
        "the mean loss differential" if kind == "average" else "a loss differential",
        pair.shape[:-1],
        n,
        None,
    )
    if method == "bootstrap":
        own = given | {"bootstrap": "circular", "rng": rng}
        resampling = Resampling.checked(n, len(tested), max(steps), own)
        found = _tested(z, "hac", workers, kernel="qs", bandwidth=1.3 * n**0.2)
        statistic, codes = found["statistic"].min(axis=1), found["status"].max(axis=1)
        pvalue = backend.kernels.multi_horizon_pvalues(z, 0, resampling, statistic, workers)
        finding = long_memory_text("the loss differentials", "the bootstrap")
        warn_of_long_memory(
            [backend.kernels.array_source(z)], max(steps), finding, workers, len(tested)
        )
    else:
        each = [_tested(z[:, k], method, workers, horizon=h) for k, h in enumerate(tested)]
        statistic = np.min([found["statistic"] for found in each], axis=0)
        pvalue, codes = (
            np.max([found[key] for found in each], axis=0) for key in ("pvalue", "status")
        )
    report(layout, codes, True)
    found = {"statistic": statistic, "pvalue": pvalue, "status": codes}
    return MultiHorizonResult._of(layout, **found, method=method, kind=kind, horizons=steps)


def _tested(z: Floats, method: str, workers: int, **options: Any) -> Columns:
    batch = as_batch(z, "", -1, MIN_LENGTH).run_with("propagate", workers)
    plan = plan_of(mean_test, batch, method=method, alternative="greater", **options)
    return dict(vars(plan.result(batch, plan.columns(batch))))


def _horizons(pair: Differential, horizons: Any) -> tuple[int, ...]:
    if not pair.shape or not pair.shape[-1]:
        raise ValueError(
            "forecast1 and forecast2 need a series for each horizon. For one, use dm_test."
        )
    if horizons is None:
        labelled = (
            pair.labels is not None and pair.labels.dtype.kind in "iu" and pair.labels.min() > 0
        )
        horizons = pair.labels if labelled else range(1, pair.shape[-1] + 1)
    steps = tuple(integer("horizons", step, 1) for step in one_or_several(horizons))
    if len(steps) != pair.shape[-1]:
        raise ValueError(f"horizons has {len(steps)} entries, and the forecasts {pair.shape[-1]}.")
    at_most("The largest of the horizons", max(steps), pair.n - 1, pair.n)
    return steps


def _weights(weights: Any, count: int) -> Floats:
    values = np.ones(count) if weights is None else real_array(weights, "weights")
    if values.shape != (count,) or not (
        np.isfinite(values).all() and values.min() >= 0 < values.max()
    ):
        raise ValueError(f"weights must be {count} numbers, none negative and not all zero.")
    return np.asarray(values / values.sum())
