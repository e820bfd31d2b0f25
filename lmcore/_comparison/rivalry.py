"""All that is computed for a benchmark against one rival."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._core import backend
from .._core.arguments import at_most
from .._core.types import Columns, Flags
from .._core.warnings import DegenerateSeriesWarning, held, warn
from .._inference.analysis import KernelSpec, whittle_kernel
from .._inference.mean_plan import LONG_MEMORY_METHODS
from .._inference.plug_in import Memory, WithMemory, mac_limited
from .._inference.result import ForecastTestResult
from .._input.status import Status, report
from .._input.tasks import run_kernel, stacked
from .._output.result import Result
from .._routes.procedure import plan_of
from .dm_test import ForecastTest, dm_test
from .loss_ratio import loss_ratio_test
from .losses import Differential
from .named_losses import least_qlike, loss_name
from .outlook import outlook
from .verdict import FEWEST_PERIODS, LEADING

# The settings of Table 10 in Kruse, Leschinski and Will (2017).
_FIXED_B = 0.2
_MAC_EXPONENTS = (0.7, 0.75, 0.8)
_EFB_SHARES = (0.2, 0.4, 0.6, 0.8)
_SAMPLE_VARIANCE = KernelSpec("rectangular", "fixed", 0.0)


def rivalry(
    pair: Differential,
    names: tuple[str, str],
    options: dict[str, Any],
    kernel: str,
    ahead: Any,
    several: bool,
) -> dict[str, Any]:
    """Give the rival's entry in each field of a `Comparison`. The options are `dm_test`'s."""
    horizon = options["horizon"]
    at_most("horizon", horizon, pair.n - 1, pair.n)
    memory = Memory.checked(pair, options["d"], options["m_d"], options["exponent_d"], horizon)
    summary = _summary(pair, memory, several)
    tests = {
        label: _test(pair, options | settings, summary, names)
        for label, settings in _settings(pair.n, kernel, horizon)
    }
    deviation = summary["standard_error"] * math.sqrt(pair.n)
    found = {"d": summary["d"], "standardized_mean": summary["mean"] / deviation}
    if horizon == 1:
        found["_overlapping"] = _looks_overlapping(pair, tests[LEADING])
    history = _history(pair)
    found |= {"periods_won": history[:, 0], "episode_share": history[:, 3]}
    found |= {"_episodes": history[:, 1:3], "_lately_lost": history[:, 4]}
    plans = {
        "ratio_tests": plan_of(
            loss_ratio_test, pair, horizon=horizon, alternative=options["alternative"]
        ),
        "outlooks": plan_of(outlook, pair, horizon=horizon, ahead=ahead),
    }
    means, *columns = map(stacked, map(list, zip(*_of_losses(pair, plans), strict=True)))
    entry = {name: pair.per_series(values) for name, values in (found | means).items()}
    for (name, plan), own in zip(plans.items(), columns, strict=True):
        entry[name] = plan.result(pair, own | {"names": names})
    return entry | {"tests": tests}


def _of_losses(pair: Differential, plans: dict[str, Any]) -> Iterator[list[Columns]]:
    """For each piece of the batch, yield the mean losses and the columns of the plans."""
    kernels = backend.kernels
    for actual, *forecasts in zip(*(part.chunks() for part in pair.inputs), strict=True):
        losses = [pair.losses(actual, forecast) for forecast in forecasts]
        with np.errstate(invalid="ignore", over="ignore"):
            means = {"first": losses[0].mean(axis=1), "second": losses[1].mean(axis=1)}
            if pair.loss == "qlike":
                least = least_qlike(actual, losses)
                means["least"] = least.mean(axis=1)
                losses = [np.maximum(own - least, 0) for own in losses]
        both = kernels.pair_of(*map(kernels.array_source, losses))
        yield [means, *(plan.kernel(both, not pair.shape, pair.workers) for plan in plans.values())]


def _history(pair: Differential) -> Any:
    task = backend.kernels.history_task(pair.n)
    pieces = [backend.kernels.run_task(source, task, pair.workers) for source in pair.sources()]
    return np.concatenate([rows for rows, _ in pieces])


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
        report(pair, found["status"], pair.fails_only_by_domain())
    plan.warn_at_bound(pair, found)
    return {"se": np.nan} | found | {"d": found["unclipped_d"]}


def _test(
    pair: Differential, options: dict[str, Any], summary: Columns, names: tuple[str, str]
) -> ForecastTestResult:
    with held():  # each test ignores some of the shared options
        plan: ForecastTest = plan_of(dm_test, pair, **options)
    plugs_in = plan.method in LONG_MEMORY_METHODS and plan.memory.known is None
    own = {"names": names, "loss": loss_name(pair.loss)}
    return plan.result(pair, plan.columns(pair, summary if plugs_in else None) | own)


def _looks_overlapping(pair: Differential, test: ForecastTestResult) -> Flags:
    """Tell a differential that is smoother from step to step than its memory explains."""
    m = pair.n // 2
    steepness = run_kernel(pair, whittle_kernel(m))["d"]
    # 1/sqrt(m) is two standard errors, and stationary memory ends at 0.5. The margin 0.15 has no
    # derivation. By `./dev fit thresholds`, at n = 100 and 1000, FI(d) gets the hint in under 2% of
    # samples, and in at least 85% if h >= 2. An AR(1) of 0.5 gets it too, in 28 and 98%.
    explained = np.minimum(np.maximum(np.ravel(test.d), 0) + 0.15, 0.5)
    steep = (steepness - 1 / math.sqrt(m) > explained) & (pair.n >= 2 * FEWEST_PERIODS)
    return np.asarray(steep & ~np.isnan(np.ravel(test.pvalue)))
