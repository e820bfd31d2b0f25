"""The limits of Qu's W and of supF, simulated from a fixed seed for any trimming."""

import json
import os
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._core import backend
from .._core.public import public_in
from .._core.types import Floats
from .simulated import TAILS, SimulatedLimit

# The tables of Bai and Perron (2003) rest on 1000 steps.
_QU_STEPS, _SUP_F_STEPS = 2500, 1000
# What `simulate_qu_limit` gives for the default trimmings; `./dev limits` writes it.
STORED_LIMITS = os.path.join(os.path.dirname(__file__), "qu_limits.json")


@public_in("lmcore.stored")
class QuLimit(NamedTuple):
    """The limit of W, by its trimming, as results keep it."""

    trim: float

    def sf(self, statistic: Any) -> Any:
        """Give the upper tail."""
        return qu_limit(self.trim).sf(statistic)

    def isf(self, level: float) -> float:
        """Invert `sf`."""
        return qu_limit(self.trim).isf(level)


@lru_cache(maxsize=64)
def qu_limit(trim: float) -> SimulatedLimit:
    """Give the limit of W."""
    with open(STORED_LIMITS, encoding="ascii") as file:
        stored = json.load(file).get(repr(trim))
    if stored is None:
        return simulate_qu_limit(trim)
    return SimulatedLimit(2, np.array(stored["values"]), np.log(TAILS), stored["tail_scale"])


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
