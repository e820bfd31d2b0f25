"""The limits of Qu's W and of supF, simulated from a fixed seed for any trimming."""

import json
import math
import os
from bisect import bisect
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._core import backend
from .._core.types import Floats, Task

_DRAWS, _KEY = 50_000, 2011
# The tables of Bai and Perron (2003) rest on 1000 steps.
_QU_STEPS, _SUP_F_STEPS = 2500, 1000
# The share of the draws from which the tail is extrapolated.
_TAIL = 0.004
_TAILS = np.geomspace(1, _TAIL, 400)
# What `simulate_qu_limit` gives for the default trimmings; `./dev limits` writes it.
STORED_LIMITS = os.path.join(os.path.dirname(__file__), "qu_limits.json")


class SimulatedLimit(NamedTuple):
    """A positive statistic, of which a power has an exponential tail."""

    power: float
    values: Floats  # of that power, rising
    log_tails: Floats
    tail_scale: float

    @classmethod
    def simulate(cls, task: Task, steps: int, power: float) -> "SimulatedLimit":
        """Run a task on standard normals."""
        source = backend.kernels.gaussian_source(_KEY, 0, _DRAWS, steps, False, 0.0)
        draws = backend.kernels.run_task(source, task, 1)[0][:, 0] ** power
        values = np.quantile(draws, 1 - _TAILS)
        return cls(
            power, values, np.log(_TAILS), float(np.mean(draws[draws > values[-1]]) - values[-1])
        )

    def sf(self, statistic: Floats) -> Floats:
        """Give the upper tail probabilities."""
        x = statistic**self.power
        beyond = np.maximum(x - self.values[-1], 0) / self.tail_scale
        return np.asarray(np.exp(np.interp(x, self.values, self.log_tails) - beyond))

    def one_tail(self, statistic: float) -> float:
        """Give `sf` for one statistic."""
        x, values, logs = statistic**self.power, self.values, self.log_tails
        if (k := bisect(values, x)) == values.size:
            return math.exp(logs[-1] - (x - values[-1]) / self.tail_scale)
        if k == 0:
            return 1.0
        return math.exp(
            logs[k - 1]
            + (logs[k] - logs[k - 1]) * (x - values[k - 1]) / (values[k] - values[k - 1])
        )

    def isf(self, level: float) -> float:
        """Invert `sf`."""
        x = np.interp(-np.log(level), -self.log_tails, self.values)
        return float((x + self.tail_scale * max(np.log(_TAIL / level), 0)) ** (1 / self.power))


@lru_cache(maxsize=64)
def qu_limit(trim: float) -> SimulatedLimit:
    """Give the limit of W."""
    with open(STORED_LIMITS, encoding="ascii") as file:
        stored = json.load(file).get(repr(trim))
    if stored is None:
        return simulate_qu_limit(trim)
    return SimulatedLimit(2, np.array(stored["values"]), np.log(_TAILS), stored["tail_scale"])


def simulate_qu_limit(trim: float) -> SimulatedLimit:
    """Compute the limit of W anew."""
    task = backend.kernels.qu_limit_task(
        _QU_STEPS, max(1, min(round(trim * _QU_STEPS), _QU_STEPS - 2))
    )
    return SimulatedLimit.simulate(task, _QU_STEPS, 2)


class SupF(NamedTuple):
    """The limit of supF(l + 1 | l) is that of the largest of l + 1 independent supF(1 | 0)."""

    trim: float

    def sf(self, statistics: Floats) -> Floats:
        """Give p-values, with l = 0, 1, ... along the last axis."""
        regimes = np.arange(1, statistics.shape[-1] + 1)
        with np.errstate(divide="ignore"):
            return np.asarray(-np.expm1(regimes * np.log1p(-self._one().sf(statistics))))

    def critical_values(self, level: float, count: int) -> list[float]:
        """Give those for l below ``count``."""
        return [self._one().isf(-np.expm1(np.log1p(-level) / (k + 1))) for k in range(count)]

    def _one(self) -> SimulatedLimit:
        return _sup_f_limit(max(1, min(round(self.trim * _SUP_F_STEPS), _SUP_F_STEPS // 2)))


@lru_cache(maxsize=64)
def _sup_f_limit(margin: int) -> SimulatedLimit:
    task = backend.kernels.sup_f_limit_task(_SUP_F_STEPS, margin)
    return SimulatedLimit.simulate(task, _SUP_F_STEPS, 1)
