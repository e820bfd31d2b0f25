"""Run all the tests of equal forecast accuracy."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from .._core.arguments import at_most, integer, probability
from .._core.choices import Alternative, KernelName
from .._core.public import public_in
from .._core.types import Columns, Data, Flags, Floats, NanPolicy, Several
from .._core.warnings import DegenerateSeriesWarning, held, warn
from .._distributions.fixed_b.windows import kernel_name
from .._inference.analysis import KernelSpec, whittle_kernel
from .._inference.mean_plan import LONG_MEMORY_METHODS, MIN_LENGTH
from .._inference.plug_in import Memory, MemoryArgument, WithMemory, mac_limited
from .._inference.result import ForecastTestResult
from .._input.alignment import Joint
from .._input.calendar import label_span
from .._input.sets import series_name
from .._input.status import Status, report
from .._input.tasks import run_kernel
from .._output.result import Result
from .._routes.panels import over_panels
from .._routes.procedure import plan_of
from .dm_test import ForecastTest, dm_test
from .loss_sets import of_forecasts
from .losses import Differential, Loss, checked_loss, require_variances
from .names import by_forecast, named_forecasts
from .ranking import ranking_of
from .result import Comparison
from .verdict import LEADING

# The settings of Table 10 in Kruse, Leschinski and Will (2017).
_FIXED_B = 0.2
_MAC_EXPONENTS = (0.7, 0.75, 0.8)
_EFB_SHARES = (0.2, 0.4, 0.6, 0.8)
_SAMPLE_VARIANCE = KernelSpec("rectangular", "fixed", 0.0)


@public_in("lmcore")
@over_panels()
def compare(
    actual: Data,
    forecasts: Several,
    *,
    loss: Loss = "mse",
    horizon: int = 1,
    alternative: Alternative = "two-sided",
    level: float = 0.05,
    set_level: float = 0.1,
    kernel: KernelName = "bartlett",
    d: MemoryArgument = None,
    m_d: int | None = None,
    exponent_d: float | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> Comparison:
    """Say which forecast is more accurate, and how sure that is.

    The verdict follows the low-frequency test. The published tests come with it, as in Table 10 of
    Kruse, Leschinski and Will (2017). Three or more forecasts are also ranked in one table.

    Parameters
    ----------
    actual : array_like
        The outcomes.
    forecasts : mapping, DataFrame or sequence
        Two or more forecasts, by name or in order. The first is the benchmark, and each of the
        others is tested against it. If they are batches, the table shows rejection rates. Under
        QLIKE, a rival that is not positive has no result, and the others are compared.
    loss, horizon, alternative
        As in `dm_test`, with the benchmark as forecast1.
    level : float
        The significance level of the critical values and the verdict.
    set_level : float
        That of the model confidence set, in the ranking of three or more forecasts.
    kernel : str
        The kernel of the HAC, fixed-b and EFB tests.
    d, m_d, exponent_d
        As in `mean_test`, for MAC and EFB.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    Comparison
        Print it for the verdict and the table.

    References
    ----------
    Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> lm.compare(actual, {"rough": actual + 2 * a, "sharp": actual + b}).outcomes
    {'sharp': 'difference'}
    """
    level, kernel = probability("level", level), kernel_name(kernel)
    set_level, loss = probability("set_level", set_level), checked_loss(loss)
    benchmark, *rivals = named_forecasts(by_forecast(actual, forecasts, axis))
    horizon, several = integer("horizon", horizon, 1), len(rivals) > 1
    joints = [
        Joint.of("", [("actual", actual), benchmark, rival], axis, MIN_LENGTH).run_with(
            nan_policy, workers
        )
        for rival in rivals
    ]
    if several and not joints[0].propagate and loss == "qlike":
        _require_one_rival(joints)
    shared: dict[str, Any] = {"loss": loss, "horizon": horizon, "alternative": alternative}
    shared |= {"d": d, "m_d": m_d, "exponent_d": exponent_d}
    mean_loss, standardized_mean, memory, tests, overlapping = {}, {}, {}, {}, {}
    for (rival, _), data in zip(rivals, joints, strict=True):
        pair = Differential.checked(data, loss, data.propagate or several)
        at_most("horizon", horizon, pair.n - 1, pair.n)
        summary = _summary(pair, Memory.checked(pair, d, m_d, exponent_d, horizon), several)
        tests[rival] = {
            label: _test(pair, shared | settings, summary, (benchmark[0], rival))
            for label, settings in _settings(pair.n, kernel, horizon)
        }
        memory[rival] = pair.per_series(summary["d"])
        deviation = summary["standard_error"] * math.sqrt(pair.n)
        standardized_mean[rival] = pair.per_series(summary["mean"] / deviation)
        for side, name in enumerate((benchmark[0], rival), 1):
            if name not in mean_loss:
                mean_loss[name] = pair.per_series(_mean_loss(pair, side))
        if horizon == 1:
            overlapping[rival] = pair.per_series(_looks_overlapping(pair, tests[rival][LEADING]))
    index = next((part.index for part in pair.inputs if part.index is not None), None)
    least_loss, ranking = pair.per_series(_mean_loss(pair, 0)) if loss == "qlike" else 0.0, None
    if several:
        sets = of_forecasts(actual, [benchmark, *rivals], loss, axis, MIN_LENGTH)
        ranking = ranking_of(sets, least_loss, horizon, set_level, workers)
    comparison: Comparison = Comparison(
        benchmark=benchmark[0],
        level=level,
        mean_loss=mean_loss,
        standardized_mean=standardized_mean,
        d=memory,
        tests=tests,
        actual=series_name(actual, "actual"),
        least_loss=least_loss,
        span=None if index is None else label_span(index),
        ranking=ranking,
        _overlapping=overlapping,
    )
    if not comparison._shape:
        comparison._settle(None)
    return comparison


def _settings(n: int, kernel: str, horizon: int) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "dm", {"method": "dm"}
    yield "hln", {"method": "hln"}
    yield "hac", {"method": "hac", "kernel": kernel}
    yield f"fixed-b b={_FIXED_B}", {"method": "fixed-b", "kernel": kernel, "b": _FIXED_B}
    for exponent in _MAC_EXPONENTS:
        yield f"mac q={exponent}", {"method": "mac", "m": mac_limited(n, exponent, horizon)}
    for b in _EFB_SHARES:
        yield f"efb b={b}", {"method": "efb", "kernel": kernel, "b": b}
    yield "efb-calibrated", {"method": "efb-calibrated", "kernel": kernel}
    yield LEADING, {"method": LEADING}


def _summary(pair: Differential, memory: Memory, several: bool) -> Columns:
    """Estimate d, and report trouble with the data, once for all the tests."""
    plan = WithMemory(Result, memory, memory.options(_SAMPLE_VARIANCE.variance(False)))
    found = plan.columns(pair)
    if several and not pair.shape and found["status"][0] == Status.CONSTANT:
        warn(pair.constant_message(), DegenerateSeriesWarning)
    else:
        report(pair, found["status"], pair.fails_only_by_sign())
    plan.warn_at_bound(pair, found)
    return {"se": np.nan} | found | {"d": found["unclipped_d"]}


def _test(
    pair: Differential, options: dict[str, Any], summary: Columns, names: tuple[str, str]
) -> ForecastTestResult:
    with held():  # each test ignores some of the shared options
        plan: ForecastTest = plan_of(dm_test, pair, **options)
    plugs_in = plan.method in LONG_MEMORY_METHODS and plan.memory.known is None
    return plan.result(pair, plan.columns(pair, summary if plugs_in else None) | {"names": names})


def _require_one_rival(joints: list[Joint]) -> None:
    """Raise the first rival's error if QLIKE can compare no rival."""
    for data in joints[1:]:
        with suppress(ValueError):
            return require_variances(data.inputs)
    require_variances(joints[0].inputs)


def _looks_overlapping(pair: Differential, test: ForecastTestResult) -> Flags:
    """Tell a differential that is smoother from step to step than its memory explains."""
    m = pair.n // 2
    steepness = run_kernel(pair, whittle_kernel(m))["d"]
    # 1/sqrt(m) is two standard errors, and stationary memory ends at 0.5. The margin 0.15 has no
    # derivation. By `./dev fit thresholds`, at n = 100 and 1000, FI(d) gets the hint in under 2% of
    # samples, and in at least 85% if h >= 2. An AR(1) of 0.5 gets it too, in 28 and 98%.
    explained = np.minimum(np.maximum(np.ravel(test.d), 0) + 0.15, 0.5)
    return np.asarray((steepness - 1 / math.sqrt(m) > explained) & ~np.isnan(np.ravel(test.pvalue)))


def _mean_loss(pair: Differential, side: int) -> Floats:
    chunks = zip(pair.inputs[0].chunks(), pair.inputs[side].chunks(), strict=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.concatenate([pair.losses(*chunk).mean(axis=1) for chunk in chunks])
