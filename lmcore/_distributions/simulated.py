"""Null distributions that are simulated from a fixed seed."""

import math
from bisect import bisect
from typing import NamedTuple

import numpy as np

from .._core import backend
from .._core.types import Floats, Task

_DRAWS, _KEY = 50_000, 2011
# The share of the draws from which the tail is extrapolated.
_TAIL = 0.004
TAILS = np.geomspace(1, _TAIL, 400)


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
        values = np.quantile(draws, 1 - TAILS)
        return cls(
            power, values, np.log(TAILS), float(np.mean(draws[draws > values[-1]]) - values[-1])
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
