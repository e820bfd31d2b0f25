"""Run all the tests of equal forecast accuracy."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.arguments import at_most, integer, probability
from .._core.machine import worker_count
from .._core.public import public_in
from .._core.types import Floats, NanPolicy
from .._core.warnings import DegenerateSeriesWarning, warn
from .._distributions.fixed_b.windows import kernel_name
from .._inference.analysis import KernelSpec, Request, WhittleSpec, analyse
from .._inference.plug_in import EXPONENT_D, MemoryArgument, PlugIn, mac_limited, memory_frequencies
from .._inference.procedure import MIN_LENGTH, Options
from .._inference.test_result import ForecastTestResult
from .._input.calendar import label_span
from .._input.panel_result import over_panels
from .._input.sets import series_name
from .._input.status import Status, propagates, report
from .dm_test import test_forecasts
from .loss_sets import of_forecasts
from .losses import Differential, Loss, as_differential, checked_loss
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
    actual: ArrayLike,
    forecasts: Any,
    *,
    loss: Loss = "mse",
    horizon: int = 1,
    alternative: str = "two-sided",
    level: float = 0.05,
    set_level: float = 0.1,
    kernel: str = "bartlett",
    d: MemoryArgument = None,
    m_d: int | None = None,
    exponent_d: float = EXPONENT_D,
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
    set_level = probability("set_level", set_level)
    propagate, workers = propagates(nan_policy), worker_count(workers)
    benchmark, *rivals = named_forecasts(by_forecast(actual, forecasts, axis))
    horizon, data = integer("horizon", horizon, 1), [("actual", actual), benchmark]
    if not propagate and len(rivals) > 1:
        _require_one_rival(data, rivals, loss, axis)
    shared = Options(
        horizon=horizon,
        alternative=alternative,
        m_d=m_d,
        exponent_d=exponent_d,
        workers=workers,
        quiet=True,
    )
    mean_loss, standardized_mean, memory, tests, overlapping = {}, {}, {}, {}, []
    for rival in rivals:
        pair = as_differential([*data, rival], loss, axis, MIN_LENGTH, propagate or len(rivals) > 1)
        names = (benchmark[0], rival[0])
        at_most("horizon", horizon, pair.n - 1, pair.n)
        # d is estimated, and trouble with the data reported, once for all the tests.
        own_m = memory_frequencies(pair.n, d, m_d, exponent_d, horizon)
        plug_in = PlugIn.checked(pair, d, own_m, exponent_d, workers)
        summary = plug_in.analyse(pair, workers, kernel=_SAMPLE_VARIANCE)
        if len(rivals) > 1 and not pair.shape and summary.status[0] == Status.CONSTANT:
            warn(pair.constant_message(), DegenerateSeriesWarning)
        else:
            report(pair, summary.status, propagate or pair.fails_only_by_sign())
        plug_in.warn_at_bound(pair, summary)
        options = replace(shared, d=plug_in._replace(d=summary.d, at_bound=summary.at_bound))
        tests[rival[0]] = {
            label: test_forecasts(pair, replace(options, **settings), names)
            for label, settings in _settings(pair.n, kernel, horizon)
        }
        memory[rival[0]] = pair.per_series(summary.d)
        deviation = summary.standard_error * math.sqrt(pair.n)
        standardized_mean[rival[0]] = pair.per_series(summary.mean / deviation)
        for name, side in zip(names, (1, 2), strict=True):
            if name not in mean_loss:
                mean_loss[name] = pair.per_series(_mean_loss(pair, side))
        if horizon == 1 and not pair.shape and _looks_overlapping(pair, tests[rival[0]][LEADING]):
            overlapping.append(rival[0])
    index = next((part.index for part in pair.inputs if part.index is not None), None)
    least_loss = pair.per_series(_mean_loss(pair, 0)) if pair.loss == "qlike" else 0.0
    ranking = None
    if len(rivals) > 1:
        sets, _ = of_forecasts(actual, [benchmark, *rivals], pair.loss, axis, MIN_LENGTH)
        ranking = ranking_of(sets, least_loss, horizon, set_level, workers)
    return Comparison(
        benchmark=benchmark[0],
        level=level,
        mean_loss=mean_loss,
        standardized_mean=standardized_mean,
        d=memory,
        tests=tests,
        actual=series_name(actual, "actual"),
        span=None if index is None else label_span(index),
        least_loss=least_loss,
        ranking=ranking,
        overlapping=tuple(overlapping),
    )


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


def _require_one_rival(data: list[Any], rivals: list[Any], loss: Any, axis: int | None) -> None:
    """Under QLIKE, raise the first rival's error if no rival can be compared."""
    errors = []
    for rival in rivals if checked_loss(loss) == "qlike" else ():
        try:
            as_differential([*data, rival], loss, axis, MIN_LENGTH)
        except ValueError as error:
            errors.append(error)
        else:
            return
    if errors:
        raise errors[0]


def _looks_overlapping(pair: Differential, test: ForecastTestResult) -> bool:
    """Tell a differential that is smoother from step to step than its memory explains."""
    if np.isnan(test.pvalue):
        return False
    m = pair.n // 2
    (steepness,) = analyse(pair, Request(WhittleSpec(m)), 1).d
    return bool(steepness - 1 / math.sqrt(m) > min(max(test.d, 0) + 0.15, 0.5))


def _mean_loss(pair: Differential, side: int) -> Floats:
    chunks = zip(pair.inputs[0].chunks(), pair.inputs[side].chunks(), strict=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.concatenate([pair.losses(*chunk).mean(axis=1) for chunk in chunks])
