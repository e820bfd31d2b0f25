"""Warning classes."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from .public import public_in


@public_in("lmcore")
class LmcoreWarning(UserWarning):
    """Base class of every warning that lmcore gives."""


@public_in("lmcore")
class DegenerateSeriesWarning(LmcoreWarning):
    """Some series of a batch have no result: theirs is NaN, and ``status`` gives the reason."""


@public_in("lmcore")
class BoundaryWarning(LmcoreWarning):
    """An estimate of d lies on a bound; ``at_bound`` says for which series."""


@public_in("lmcore")
class NonStationaryWarning(BoundaryWarning):
    """A test of the mean clipped d to 0.49, because the series looks non-stationary."""


@public_in("lmcore")
class ConvergenceWarning(LmcoreWarning):
    """A search stopped short of a minimum; ``converged`` says for which series."""


@public_in("lmcore")
class NoLimitWarning(LmcoreWarning):
    """A fixed-b distribution has no useful limit, and a finite sample size stands in for it."""


@public_in("lmcore")
class CheckpointWarning(LmcoreWarning):
    """A block of a Monte Carlo checkpoint is damaged, and counts as not done."""


_MUTED = ContextVar("muted", default=False)
_ABOUT_THE_DATA = (DegenerateSeriesWarning, BoundaryWarning, ConvergenceWarning)


@contextmanager
def muted() -> Iterator[None]:
    """Drop this thread's warnings about the data. The warnings module has no thread-safe way."""
    token = _MUTED.set(True)
    try:
        yield
    finally:
        _MUTED.reset(token)


def warn(message: str, category: type[LmcoreWarning]) -> None:
    """Warn at the first caller outside this package."""
    if _MUTED.get() and issubclass(category, _ABOUT_THE_DATA):
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "lmcore":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
