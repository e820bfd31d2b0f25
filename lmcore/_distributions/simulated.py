"""Null distributions that are simulated from a fixed seed."""

import math
from bisect import bisect
from typing import Any, NamedTuple

import numpy as np

from .._core import backend
from .._core.public import public_in
from .._core.types import Floats, Task

_DRAWS, _KEY = 50_000, 2011
# The share of the draws from which the tail is extrapolated.
_TAIL = 0.004
TAILS = np.geomspace(1, _TAIL, 400)
BY_MEMORY_DRAWS = 5000
BY_MEMORY_TAILS = np.geomspace(1, 1 / BY_MEMORY_DRAWS, 200)
# With a last point below the least double.
_LOGS = np.append(np.log(BY_MEMORY_TAILS), -750)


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

    def sf(self, statistic: Any) -> Any:
        """Give the upper tail probabilities; a float for a float, for which NumPy is slow."""
        x, values, logs = statistic**self.power, self.values, self.log_tails
        if type(x) is float and values[0] < x < values[-1]:
            k = bisect(values, x)
            share = (x - values[k - 1]) / (values[k] - values[k - 1])
            return math.exp(logs[k - 1] + (logs[k] - logs[k - 1]) * share)
        tails = np.exp(np.interp(x, values, logs) - np.maximum(x - values[-1], 0) / self.tail_scale)
        return float(tails) if type(x) is float else tails

    def isf(self, level: float) -> float:
        """Invert `sf`."""
        x = np.interp(-np.log(level), -self.log_tails, self.values)
        return float((x + self.tail_scale * max(np.log(_TAIL / level), 0)) ** (1 / self.power))


@public_in("lmcore.stored")
class LimitByMemory(NamedTuple):
    """A positive statistic, whose quantiles are interpolated between simulations at a grid of d.

    Beyond the last quantile the tail falls like a power, at the rate of its last two decades.
    """

    log_quantiles: dict[int, bytes]  # by the number of the d in the grid; at `BY_MEMORY_TAILS`
    places: Floats  # of each series' d in the grid

    def sf(self, statistic: Floats) -> Floats:
        """Give the upper tail probabilities."""
        quantiles, x = self._quantiles(), np.log(statistic)
        k, rows = np.clip(np.sum(quantiles < x[:, None], axis=1), 1, _LOGS.size - 1), range(x.size)
        below, above = quantiles[rows, k - 1], quantiles[rows, k]
        share = np.maximum((x - below) / (above - below), 0)
        return np.asarray(np.exp(_LOGS[k - 1] + share * (_LOGS[k] - _LOGS[k - 1])))

    def isf(self, level: float) -> Floats:
        """Invert `sf`."""
        place = np.interp(-math.log(level), -_LOGS, np.arange(_LOGS.size))
        below, above = self._quantiles()[:, int(place) : int(place) + 2].T
        return np.asarray(np.exp(below + place % 1 * (above - below)))

    def _quantiles(self) -> Floats:
        """Give a row for each series, at `_LOGS`."""
        rows, nodes = np.full((self.places.size, _LOGS.size), np.nan), np.floor(self.places)
        for node in np.unique(nodes[nodes == nodes]).astype(int).tolist():
            low, high = (np.frombuffer(self.log_quantiles[k]) for k in (node, node + 1))
            rows[nodes == node, :-1] = low + (self.places[nodes == node, None] - node) * (
                high - low
            )
        start = np.argmax(BY_MEMORY_TAILS < 100 / BY_MEMORY_DRAWS)
        slopes = (rows[:, -2] - rows[:, start]) / (_LOGS[-2] - _LOGS[start])
        rows[:, -1] = rows[:, -2] + slopes * (_LOGS[-1] - _LOGS[-2])
        return rows
