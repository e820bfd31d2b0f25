"""The null distribution of the low-frequency test: for each series, a mixture of scaled t."""

from typing import NamedTuple

import numpy as np

from .._core import backend
from .._core.public import public_in
from .._core.types import Floats


@public_in("lmcore.stored")
class LowFrequencyNull(NamedTuple):
    """Follows from the share of each band of cosine transforms, with a row for each series."""

    n: int
    horizon: int
    shares: Floats
    prior: str = "superseded"  # results that were stored without one came from that

    def sf(self, x: Floats, *, workers: int = 1) -> Floats:
        """Give P(t > x)."""
        half = backend.kernels.low_frequency_pvalues(*self, x, workers)[:, 0] / 2
        return np.where(x < 0, 1 - half, half)

    def isf(self, q: float) -> Floats:
        """Invert `sf`."""
        sizes = backend.kernels.low_frequency_cutoffs(*self, self._each(2 * min(q, 1 - q)), 1)
        return np.copysign(sizes[:, 0], 0.5 - q)

    def memory_quantile(self, probability: float) -> Floats:
        """Give a quantile of the distribution of d."""
        return backend.kernels.low_frequency_memory(*self, self._each(probability), 1)[:, 0]

    def largest_memory(self, statistic: Floats, level: float) -> Floats:
        """Give the largest d at which the two-sided p-value is at most the level."""
        return backend.kernels.low_frequency_largest_memory(*self, statistic, level)[:, 0]

    def _each(self, value: float) -> Floats:
        return np.full(len(self.shares), value)
