"""Which replications a simulation makes."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._core import backend
from .._core.arguments import integer, random_key, size_shape
from .._core.machine import require_memory, worker_count
from .._core.planners import Planners
from .._core.public import public_in
from .._core.types import Floats, Seed, Source
from .._input.batch import SCRATCH

# Below this many doubles, wording a refusal would take longer than the draws.
_SURELY_FITS = 1 << 20


@public_in("lmcore.simulate")
def key(rng: Seed = None) -> np.uint64:
    """Give the key that a seed stands for, as the interfaces for compiled code take it.

    Parameters
    ----------
    rng : int or numpy.random.Generator, optional
        As in `arfima`.

    Returns
    -------
    numpy.uint64

    References
    ----------
    Salmon, Moraes, Dror and Shaw (2011).

    Examples
    --------
    >>> int(lm.simulate.key(1))
    9441442522235856127
    """
    return np.uint64(random_key(rng))


class Replications(NamedTuple):
    """The leading arguments of every random source."""

    key: int
    first: int
    total: int


class Draws(NamedTuple):
    """The series of one call to a simulator."""

    n: int
    shape: tuple[int, ...]
    replications: Replications
    workers: int

    @classmethod
    def checked(cls, n: Any, size: Any, rng: Any, start: Any, workers: Any) -> "Draws":
        """Build from the users' arguments. This advances a generator by one draw."""
        length, shape, threads = integer("n", n, 1), size_shape(size), worker_count(workers)
        require_room(shape, length, length)
        if integer("start", start, 0) >= 2**63:
            raise ValueError(f"start must be below 2**63; got {start}.")
        replications = Replications(random_key(rng), int(start), math.prod(shape))
        return cls(length, shape, replications, threads)

    @classmethod
    def streamed(cls, n: Any, replications: Replications, workers: Any = 1) -> "Draws":
        """Build for series that need not all be in memory at once."""
        length = integer("n", n, 1)
        require_room((), length, length)
        return cls(length, (replications.total,), replications, worker_count(workers))

    def require_room(self, extra: int) -> None:
        """Refuse a series that cannot fit in memory with so many more steps."""
        require_room((), self.n, extra)

    def stream(self, number: int) -> Replications:
        """Give the same replications of one of many independent streams."""
        if not number:
            return self.replications
        key, first, total = self.replications
        return Replications((key + number) % 2**64, first, total)

    def normals(self, stream: int = 0, burn_in: int = 0) -> Source:
        """Return standard normal noise."""
        return self.innovations(None, stream, burn_in)

    def innovations(self, df: float | None, stream: int = 0, burn_in: int = 0) -> Source:
        """Return normal noise, or Student's t of unit variance."""
        if df is None:
            return backend.kernels.gaussian_source(
                *self.stream(stream), self.n + burn_in, False, 0.0
            )
        return backend.kernels.student_source(*self.stream(stream), self.n + burn_in, df)

    def collect(self, source: Source) -> Floats:
        """Return all the series of a source."""
        return collect(source, self.shape, self.workers)


@dataclass
class Pairs:
    """A source whose rows hold two series end to end."""

    source: Source

    @staticmethod
    def halves(rows: Floats) -> tuple[Floats, Floats]:
        """Take such rows apart."""
        n = rows.shape[-1] // 2
        return rows[..., :n], rows[..., n:]


# Enters a public simulator, with the function that makes its source from the draws. A simulator of
# two series for each replication makes `Pairs`, and one of more makes the arrays.
simulator: "Planners[Draws, Source | Pairs | tuple[Floats, ...]]" = Planners()


def require_room(shape: tuple[int, ...], n: int, burn_in: int) -> None:
    """Refuse a simulation that cannot fit in memory."""
    count = math.prod(shape)
    if (doubles := count * n + SCRATCH * (n + burn_in)) > _SURELY_FITS:
        require_memory(doubles, f"size={count:,} series of n={n:,}")


def collect(source: Source, shape: tuple[int, ...], workers: int) -> Floats:
    """Return all the series of a source."""
    rows: Floats = backend.kernels.collect(source, workers)
    # A recursion that has overflowed stays so.
    if not (math.isfinite(rows[0, -1]) if len(rows) == 1 else np.isfinite(rows[:, -1]).all()):
        raise OverflowError(
            f"The process outgrows double precision within n={source.length} steps. "
            "Lower d, ar, ma or n."
        )
    return rows.reshape(*shape, source.length)
