"""Run all the tests of equal forecast accuracy."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.arguments import floor_power, probability
from .._core.machine import worker_count
from .._core.public import public_in
from .._core.types import Floats, NanPolicy
from .._distributions.fixed_b.windows import kernel_name
from .._inference.analysis import KernelSpec
from .._inference.mean_test import MIN_LENGTH, Options
from .._inference.plug_in import MemoryArgument, PlugIn
from .._input.status import propagates, report
from .dm_test import forecast_name, test_forecasts
from .losses import Differential, Loss, as_differential
from .result import Comparison

# The settings of Table 10 in Kruse, Leschinski and Will (2017).
_FIXED_B = 0.2
_MAC_EXPONENTS = (0.7, 0.75, 0.8)
_EFB_SHARES = (0.2, 0.4, 0.6, 0.8)
_SAMPLE_VARIANCE = KernelSpec("rectangular", "fixed", 0.0)


@public_in("lmcore")
def compare(
    actual: ArrayLike,
    forecasts: Any,
    *,
    loss: Loss = "mse",
    horizon: int = 1,
    alternative: str = "two-sided",
    level: float = 0.05,
    kernel: str = "bartlett",
    d: MemoryArgument = None,
    m_d: int | None = None,
    exponent_d: float = 0.65,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> Comparison:
    """Compare forecasts by every test, as in Table 10 of Kruse, Leschinski and Will (2017).

    Parameters
    ----------
    actual : array_like
        The outcomes.
    forecasts : mapping, DataFrame or sequence
        Two or more forecasts, by name or in order. The first is the benchmark, and each of the
        others is tested against it. If they are batches, the table shows rejection rates.
    loss, horizon, alternative
        As in `dm_test`, with the benchmark as forecast1.
    level : float
        The significance level of the critical values and the verdict.
    kernel : str
        The kernel of the HAC, fixed-b and EFB tests.
    d, m_d, exponent_d
        As in `mean_test`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    Comparison
        Print it for the table and the verdict.
    """
    level, kernel = probability("level", level), kernel_name(kernel)
    propagate, workers = propagates(nan_policy), worker_count(workers)
    benchmark, *rivals = named_forecasts(forecasts)
    shared = Options(
        horizon=horizon,
        alternative=alternative,
        m_d=m_d,
        exponent_d=exponent_d,
        workers=workers,
        quiet=True,
    )
    mean_loss, standardized_mean, memory, tests = {}, {}, {}, {}
    for rival in rivals:
        pair = as_differential([("actual", actual), benchmark, rival], loss, axis, MIN_LENGTH)
        names = (benchmark[0], rival[0])
        # d is estimated, and trouble with the data reported, once for all the tests.
        plug_in = PlugIn.checked(pair, d, m_d, exponent_d, workers)
        summary = plug_in.analyse(pair, workers, kernel=_SAMPLE_VARIANCE)
        report(pair, summary.status, propagate)
        plug_in.warn_at_bound(pair, summary)
        options = replace(shared, d=plug_in._replace(d=summary.d, at_bound=summary.at_bound))
        tests[rival[0]] = {
            label: test_forecasts(pair, replace(options, **settings), names)
            for label, settings in _settings(pair.n, kernel)
        }
        memory[rival[0]] = pair.per_series(summary.d)
        deviation = summary.standard_error * math.sqrt(pair.n)
        standardized_mean[rival[0]] = pair.per_series(summary.mean / deviation)
        for name, side in zip(names, (1, 2), strict=True):
            if name not in mean_loss:
                mean_loss[name] = pair.per_series(_mean_loss(pair, side))
    return Comparison(
        benchmark=benchmark[0],
        level=level,
        mean_loss=mean_loss,
        standardized_mean=standardized_mean,
        d=memory,
        tests=tests,
    )


def _settings(n: int, kernel: str) -> Iterator[tuple[str, dict[str, Any]]]:
    yield "dm", {"method": "dm"}
    yield "hln", {"method": "hln"}
    yield "hac", {"method": "hac", "kernel": kernel}
    yield f"fixed-b b={_FIXED_B}", {"method": "fixed-b", "kernel": kernel, "b": _FIXED_B}
    for exponent in _MAC_EXPONENTS:
        yield f"mac q={exponent}", {"method": "mac", "m": min(floor_power(n, exponent), n // 2)}
    for b in _EFB_SHARES:
        yield f"efb b={b}", {"method": "efb", "kernel": kernel, "b": b}
    yield "efb-calibrated", {"method": "efb-calibrated", "kernel": kernel}


def named_forecasts(forecasts: Any) -> list[tuple[str, Any]]:
    """Check ``forecasts=``."""
    if isinstance(forecasts, Mapping):
        named = [(str(name), values) for name, values in forecasts.items()]
    elif hasattr(forecasts, "columns"):
        named = [(str(name), forecasts[name]) for name in forecasts.columns]
    elif isinstance(forecasts, list | tuple) or np.ndim(forecasts) > 1:
        names = [forecast_name(values, f"forecast{k}") for k, values in enumerate(forecasts, 1)]
        if len(set(names)) < len(names):
            names = [f"forecast{k}" for k in range(1, len(names) + 1)]
        named = list(zip(names, forecasts, strict=True))
    else:
        named = []
    if len(named) < 2 or np.isscalar(named[0][1]):
        raise ValueError(
            "forecasts must hold at least two forecasts: a dict by name, a DataFrame with one in "
            "each column, or a list."
        )
    if len(dict(named)) < len(named):
        raise ValueError("Two of the forecasts have the same name. Rename one.")
    return named


def _mean_loss(pair: Differential, side: int) -> Floats:
    chunks = zip(pair.inputs[0].chunks(), pair.inputs[side].chunks(), strict=True)
    with np.errstate(invalid="ignore"):
        return np.concatenate([pair.losses(*chunk).mean(axis=1) for chunk in chunks])
