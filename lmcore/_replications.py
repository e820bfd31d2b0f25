"""Which replications a simulation makes."""

import math
from typing import Any, NamedTuple

from ._arguments import integer, random_key


def size_shape(size: Any) -> tuple[int, ...]:
    """Turn ``size=`` into a shape."""
    if size is None:
        return ()
    return tuple(
        integer("size", k, 0) for k in (size if isinstance(size, tuple | list) else [size])
    )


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
        return cls(random_key(rng), int(start), math.prod(shape))
