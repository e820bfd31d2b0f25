"""The distribution of any number of values in bounded memory, the same in any grouping.

Doubles are ordered as integers, and share a bin if they agree but for their last ``shift`` bits.
The shift is the least that leaves few enough bins. A part never needs more than the whole, so the
result depends on the values alone. Ties at the ends of a bin are counted, to keep atoms exact.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._core.public import public_in
from .._core.types import Floats
from .._core.warnings import LmcoreWarning, warn

_MOST_BINS = 1 << 16
# A line through a bin is in doubt if the bin has this share of the values inside its ends, and this
# many times as many as each neighbour. Where the exponent changes, the widths alone differ by two.
_RANK_ERROR, _SPIKE = 2e-4, 3


def _keys(values: Floats) -> NDArray[np.int64]:
    bits = values.view(np.int64)
    return np.asarray(np.where(bits < 0, ~(bits & np.iinfo(np.int64).max), bits))


@public_in("lmcore.stored")
@dataclass(frozen=True, eq=False)
class Sketch:
    """Bins in rising order."""

    shift: int
    ends: Floats  # two rows: the least and the greatest value
    counts: NDArray[np.int64]  # three rows: all the values, and those at each end

    @classmethod
    def of(cls, values: Floats) -> "Sketch":
        """Bin finite values."""
        ordered = np.sort(values + 0.0)  # with one zero
        return cls._binned(0, np.stack([ordered] * 2), np.ones((3, ordered.size), np.int64))

    def merged(self, other: "Sketch") -> "Sketch":
        """Bin the values of both."""
        ends, counts = np.hstack([self.ends, other.ends]), np.hstack([self.counts, other.counts])
        order = np.argsort(ends[0], kind="stable")
        shift = max(self.shift, other.shift)
        return self._binned(shift, ends.take(order, axis=1), counts.take(order, axis=1))

    @classmethod
    def _binned(cls, shift: int, ends: Floats, counts: NDArray[np.int64]) -> "Sketch":
        keys = _keys(ends[0])
        changes = (keys[1:] ^ keys[:-1]).view(np.uint64)
        while np.count_nonzero(new := changes >> np.uint64(shift)) >= _MOST_BINS:
            shift += 1
        starts, bins = np.append(0, np.flatnonzero(new) + 1), np.append(0, np.cumsum(new > 0))
        own = np.stack([ends[0, starts], np.maximum.reduceat(ends[1], starts)])
        kept = np.vstack([counts[:1], counts[1:] * (ends == own.take(bins, axis=1))])
        return cls(shift, own, np.add.reduceat(kept, starts, axis=1))

    @property
    def size(self) -> int:
        """The number of values."""
        return int(self.counts[0].sum())

    def _knots(self) -> tuple[Floats, Floats]:
        """Give the first and last rank of the ties at each end of each bin, and their values."""
        whole, low, high = self.counts
        first = np.cumsum(whole) - whole
        last = first + whole - 1
        ranks = np.stack(
            [first, first + low - 1, np.maximum(last - high + 1, first + low - 1), last]
        )
        return ranks.T.ravel().astype(float), self.ends.repeat(2, axis=0).T.ravel()

    def at(self, ranks: Floats) -> Floats:
        """Give the values of these ranks, from 0; between those that are known, by a line."""
        whole, low, high = self.counts
        starts, beside = np.cumsum(whole) - whole, np.pad(whole, 1)
        k = np.searchsorted(starts, ranks, side="right") - 1
        inside, place = (whole - low - high)[k], ranks - starts[k] - low[k]
        spike = inside > np.maximum(
            _RANK_ERROR * self.size, _SPIKE * np.maximum(beside[k], beside[k + 2])
        )
        if (doubtful := spike & (place >= 0) & (place < inside)).any():
            warn(
                f"A quantile lies among {np.max(inside * doubtful) / self.size:.2%} of the values "
                "that are too close for the bins to tell apart, so its rank may be off by that "
                "much. keep_values=True makes it exact.",
                LmcoreWarning,
            )
        return np.asarray(np.interp(ranks, *self._knots()))

    def share_below(self, bound: float) -> float:
        """Give the share of the values that are less than a bound."""
        ranks, values = self._knots()
        k = int(np.searchsorted(values, bound))
        if k in (0, values.size):
            return float(k > 0)
        part = (bound - values[k - 1]) / (values[k] - values[k - 1])
        return float(np.ceil(ranks[k - 1] + part * (ranks[k] - ranks[k - 1]))) / self.size


class Ordered:
    """All the values, with the methods of a sketch."""

    def __init__(self, values: Floats) -> None:
        """Take those of the replications that succeeded."""
        self._values = np.sort(values)
        self.size = self._values.size

    def at(self, ranks: Floats) -> Floats:
        """Give the values of these ranks."""
        below = np.floor(ranks).astype(np.int64)
        low, high = self._values[below], self._values[np.minimum(below + 1, self.size - 1)]
        return np.asarray(low + (ranks - below) * (high - low))

    def share_below(self, bound: float) -> float:
        """Give the share of the values that are less than a bound."""
        return int(np.searchsorted(self._values, bound)) / self.size


Distribution = Sketch | Ordered


def quantiles_and_errors(values: Distribution, probabilities: Floats) -> tuple[Floats, Floats]:
    """Give quantiles as NumPy defines them, and errors from the order statistics around them."""
    if not values.size:
        return probabilities * np.nan, probabilities * np.nan
    error = np.sqrt(probabilities * (1 - probabilities) / values.size)
    low, high = (np.clip(probabilities + side * error, 0, 1) for side in (-2, 2))
    below, found, above = (values.at(p * (values.size - 1)) for p in (low, probabilities, high))
    return found, (above - below) / (high - low) * error
