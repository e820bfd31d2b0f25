"""Draw replications from one of lmcore's simulators or from a user's function."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from .._core import backend
from .._core.machine import require_memory
from .._core.types import Floats, Source
from .._input.conversion import real_array
from .._simulate.replications import Draws, Pairs, Replications, simulator
from .callables import batch_generator, bound_arguments, parameters, unwrapped

_SET_BY_THE_RUNNER = ("size", "rng", "start")


class Process:
    """A process with the arguments of one design."""

    def __init__(self, function: Callable[..., Any], design: dict[str, Any], key: int) -> None:
        """Check that the function takes these arguments."""
        self._function, self._design, self._key = function, design, key
        self._inner = unwrapped(function)[0]
        self.is_own = self._inner in simulator
        self.arguments = bound_arguments(function) | design
        for name in _SET_BY_THE_RUNNER[: 3 if self.is_own else 2]:
            if name in self.arguments:
                raise TypeError(
                    f"The runner sets {name}; leave it out of the process and the grid."
                )
        if self.is_own and not isinstance(self.arguments.get("innovations"), str | None):
            raise TypeError("To use your own innovations, draw them in a process of your own.")
        if parameters(function):
            try:
                inspect.signature(function).bind(size=1, rng=None, **design)
            except TypeError as error:
                raise TypeError(
                    "process is called with the keywords size and rng, and those of the grid, "
                    f"which fails: {error}. Bind its other arguments with functools.partial."
                ) from None

    def source(self, start: int, stop: int) -> Source | Pairs | None:
        """Return replications that the kernels draw as they go, if the process allows that."""
        drawn = self._own(start, stop) if self.is_own else None
        return None if isinstance(drawn, tuple) else drawn

    def batch(self, start: int, stop: int, batch_size: int) -> tuple[Floats, ...]:
        """Return read-only arrays with a row for each replication. ``start`` begins a batch."""
        size = stop - start
        drawn: Any
        if self.is_own:
            drawn = self._own(start, stop)
            if not isinstance(drawn, tuple):
                source = drawn.source if isinstance(drawn, Pairs) else drawn
                require_memory(2 * size * source.length, f"batch_size={batch_size}")
                rows = backend.kernels.collect(source, 1)
                drawn = rows if source is drawn else Pairs.halves(rows)
        else:
            # Always a whole batch, so that a replication does not depend on how many follow it.
            size, rng = batch_size, batch_generator(self._key, "", start // batch_size)
            drawn = self._function(size=size, rng=rng, **self._design)
        parts = drawn if isinstance(drawn, tuple) else (drawn,)
        return tuple(_checked(part, size)[: stop - start] for part in parts)

    def _own(self, start: int, stop: int) -> Source | Pairs | tuple[Floats, ...]:
        given, replications = self.arguments, Replications(self._key, start, stop - start)
        draws = Draws.streamed(given["n"], replications, given.get("workers", 1))
        return simulator.plan(self._inner, draws, given)


def _checked(part: Any, size: int) -> Floats:
    values = real_array(part, "The result of process").astype(np.float64, copy=False).view()
    if values.shape[:1] != (size,):
        raise ValueError(
            f"process returned shape {values.shape} for size={size}. It must give an array, or a "
            "tuple of arrays, with one row for each replication."
        )
    values.flags.writeable = False
    return values
