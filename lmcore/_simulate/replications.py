"""Which replications a simulation makes."""

import math
from typing import Any, NamedTuple

import numpy as np

from . import _backend
from ._arguments import integer, random_key
from ._batch import SCRATCH
from ._machine import require_memory, worker_count
from ._types import Floats, Seed, Source


class Lazy(NamedTuple):
    """Passed as ``rng``, this sets the key, and makes a simulator return its source."""

    key: int


def size_shape(size: Any) -> tuple[int, ...]:
    """Turn ``size=`` into a shape."""
    if size is None:
        return ()
    return tuple(
        integer("size", k, 0) for k in (size if isinstance(size, tuple | list) else [size])
    )


def key(rng: Seed = None) -> np.uint64:
    """Give the key that a seed stands for, as the interfaces for compiled code take it.

    Parameters
    ----------
    rng : int or numpy.random.Generator, optional
        As in `arfima`.

    Returns
    -------
    numpy.uint64
    """
    return np.uint64(random_key(rng))


class Replications(NamedTuple):
    """The leading arguments of every random source."""

    key: int
    first: int
    total: int

    @classmethod
    def checked(cls, shape: tuple[int, ...], rng: Any, start: Any = 0) -> "Replications":
        """Build from the users' arguments. This advances a generator by one draw."""
        if integer("start", start, 0) >= 2**63:
            raise ValueError(f"start must be below 2**63; got {start}.")
        return cls(
            rng.key if isinstance(rng, Lazy) else random_key(rng), int(start), math.prod(shape)
        )


class Draws(NamedTuple):
    """The series of one call to a simulator."""

    n: int
    shape: tuple[int, ...]
    replications: Replications
    workers: int
    lazy: bool

    @classmethod
    def checked(cls, n: Any, size: Any, rng: Any, start: Any, workers: Any) -> "Draws":
        """Build from the users' arguments."""
        length, shape, threads = integer("n", n, 1), size_shape(size), worker_count(workers)
        lazy = isinstance(rng, Lazy)
        require_room(() if lazy else shape, length, length)
        return cls(length, shape, Replications.checked(shape, rng, start), threads, lazy)

    def require_room(self, extra: int) -> None:
        """Refuse series that cannot fit in memory with so many more steps."""
        require_room(() if self.lazy else self.shape, self.n, extra)

    def stream(self, number: int) -> Replications:
        """Give the same replications of one of many independent streams."""
        key, first, total = self.replications
        return Replications((key + number) % 2**64, first, total)

    def normals(self, stream: int = 0, burn_in: int = 0) -> Source:
        """Return standard normal noise."""
        return self.innovations(None, stream, burn_in)

    def innovations(self, df: float | None, stream: int = 0, burn_in: int = 0) -> Source:
        """Return normal noise, or Student's t of unit variance."""
        if df is None:
            return _backend.kernels.gaussian_source(
                *self.stream(stream), self.n + burn_in, False, 0.0
            )
        return _backend.kernels.student_source(*self.stream(stream), self.n + burn_in, df)

    def collect(self, source: Source) -> Floats:
        """Return all the series of a source, or for a lazy call the source."""
        rows: Floats = source if self.lazy else collect(source, self.shape, self.workers)
        return rows


def require_room(shape: tuple[int, ...], n: int, burn_in: int) -> None:
    """Refuse a simulation that cannot fit in memory."""
    count = math.prod(shape)
    require_memory(count * n + SCRATCH * (n + burn_in), f"size={count:,} series of n={n:,}")


def collect(source: Source, shape: tuple[int, ...], workers: int) -> Floats:
    """Return all the series of a source."""
    rows: Floats = _backend.kernels.collect(source, workers)
    # A recursion that has overflowed stays so.
    if not (math.isfinite(rows[0, -1]) if len(rows) == 1 else np.isfinite(rows[:, -1]).all()):
        raise OverflowError(
            f"The process outgrows double precision within n={source.length} steps. "
            "Lower d, ar, ma or n."
        )
    return rows.reshape(*shape, source.length)
