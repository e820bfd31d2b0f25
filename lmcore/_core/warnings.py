"""Warning classes."""

import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from numbers import Real
from types import FrameType
from typing import Any, NamedTuple

from .public import public_in


@public_in("lmcore")
class LmcoreWarning(UserWarning):
    """Base class of every warning that lmcore gives.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", lm.LmcoreWarning)
    ...     fit = lm.local_whittle(np.arange(100), bounds=(0, 0.4))
    >>> fit.at_bound
    True
    """


@public_in("lmcore")
class DegenerateSeriesWarning(LmcoreWarning):
    """Some series of a batch have no result: theirs is NaN, and ``status`` gives the reason.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     fit = lm.gph([lm.simulate.arfima(100, d=0.3, rng=1), np.ones(100)])
    >>> caught[0].category.__name__, np.isnan(fit.d).tolist()
    ('DegenerateSeriesWarning', [False, True])
    """


@public_in("lmcore")
class BoundaryWarning(LmcoreWarning):
    """An estimate of d lies on a bound; ``at_bound`` says for which series.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     fit = lm.local_whittle(np.arange(100), bounds=(0, 0.4))
    >>> caught[0].category.__name__, fit.d
    ('BoundaryWarning', 0.4)
    """


@public_in("lmcore")
class NonStationaryWarning(BoundaryWarning):
    """A test of the mean found d near or above 1/2, so the series looks non-stationary.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     result = lm.mean_test(lm.simulate.arfima(500, d=1, kind="truncated", rng=1))
    >>> caught[0].category.__name__, result.d
    ('NonStationaryWarning', 0.49)
    """


@public_in("lmcore")
class ConvergenceWarning(LmcoreWarning):
    """A search stopped short of a minimum; ``converged`` says for which series.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     fit = lm.lpwn(lm.simulate.arfima(500, d=0.3, rng=1), max_iterations=1)
    >>> lm.ConvergenceWarning in [warning.category for warning in caught], fit.converged
    (True, False)
    """


@public_in("lmcore")
class NoLimitWarning(LmcoreWarning):
    """A fixed-b distribution has no useful limit, and a finite sample size stands in for it.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     null = lm.fixed_b("mqs", b=0.6, d=-0.3)
    >>> caught[0].category.__name__, null.n
    ('NoLimitWarning', 1000)
    """


@public_in("lmcore")
class CheckpointWarning(LmcoreWarning):
    """A block of a Monte Carlo checkpoint is damaged, and counts as not done.

    Examples
    --------
    >>> import pathlib, tempfile, warnings
    >>> with tempfile.TemporaryDirectory() as top, warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     lm.montecarlo.run(lm.simulate.fgn, "gph", 99, grid={"n": 50, "d": 0}).save(top)
    ...     _ = next(pathlib.Path(top).glob("block-*")).write_bytes(b"")
    ...     lm.montecarlo.load(top).complete, caught[0].category.__name__
    (False, 'CheckpointWarning')
    """


@public_in("lmcore")
class IgnoredOptionWarning(LmcoreWarning):
    """An option was given that has no effect on the chosen method.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     result = lm.mean_test(lm.simulate.arfima(100, d=0.0, rng=1), "hac", b=0.2)
    >>> caught[0].category.__name__
    'IgnoredOptionWarning'
    """


@public_in("lmcore")
class TimeAxisWarning(LmcoreWarning):
    """The times of the data suggest that they are not one series.

    Examples
    --------
    >>> import pandas as pd
    >>> x = pd.Series(lm.simulate.arfima(200, d=0.3, rng=1), np.repeat(np.arange(100), 2))
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     fit = lm.gph(x)
    >>> caught[0].category.__name__
    'TimeAxisWarning'
    """


@public_in("lmcore")
class LongMemoryWarning(LmcoreWarning):
    """A test that holds only under short memory was given data that show long memory.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     result = lm.mean_test(lm.simulate.arfima(1000, d=0.4, rng=1), "ewc")
    >>> caught[0].category.__name__
    'LongMemoryWarning'
    """


@public_in("lmcore")
class NearTieWarning(LmcoreWarning):
    """Another optimum fits the data nearly as well as the estimate; ``rival_d`` has its d.

    Examples
    --------
    >>> x = lm.simulate.arfima(100, d=0.3, ar=[0.4], rng=2)
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     fit = lm.fit_arfima(x, p=1, method="reml")
    >>> caught[0].category.__name__, round(fit.d, 1), round(fit.rival_d, 1)
    ('NearTieWarning', 0.6, -0.4)
    """


@public_in("lmcore")
class MemoryRangeWarning(LmcoreWarning):
    """The estimated d lies outside the range for which a test holds.

    Examples
    --------
    >>> x = lm.simulate.fivarma(500, d=[0.1, 0.1], rng=1)
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     result = lm.multivariate.no_cointegration_test(x, "wang")  # needs d above 1/2
    >>> caught[0].category.__name__
    'MemoryRangeWarning'
    """


class Given(NamedTuple):
    """A warning that is held back."""

    message: str
    category: type[LmcoreWarning]
    series: Any = None  # a flag for each series of the batch, set for those that it concerns


_HELD: ContextVar[list[Given] | None] = ContextVar("held", default=None)
_MUTED = ContextVar("muted", default=False)
ABOUT_THE_DATA = (
    DegenerateSeriesWarning,
    BoundaryWarning,
    ConvergenceWarning,
    LongMemoryWarning,
    MemoryRangeWarning,
    NearTieWarning,
)


@contextmanager
def _holding(variable: ContextVar[Any], value: Any) -> Iterator[Any]:
    token = variable.set(value)
    try:
        yield value
    finally:
        variable.reset(token)


def muted() -> AbstractContextManager[None]:
    """Drop this thread's warnings about the data. The warnings module has no thread-safe way."""
    return _holding(_MUTED, True)


def is_muted() -> bool:
    """Tell whether work that serves only a warning about the data can be left out."""
    return _MUTED.get()


def held() -> AbstractContextManager[list[Given]]:
    """Collect this thread's warnings, so that they can be given later or in other words."""
    return _holding(_HELD, [])


def warn(message: str, category: type[LmcoreWarning], series: Any = None) -> None:
    """Warn at the first caller outside this package; `Given` describes the arguments."""
    if _MUTED.get() and issubclass(category, ABOUT_THE_DATA):
        return
    if (given := _HELD.get()) is not None:
        return given.append(Given(message, category, series))
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "lmcore":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_ignored(
    usual: Mapping[str, Any], method: str, given: Mapping[str, Any], unused: Iterable[str]
) -> None:
    """Name those ``unused`` options that are not at their ``usual`` values."""
    names = [
        name
        for name in unused
        if given[name] is not usual[name] and not _equals(given[name], usual[name])
    ]
    if names:
        warn(
            f"The method {method!r} does not use {', '.join(names)}. Leave "
            f"{'them' if names[1:] else 'it'} out, or choose another method.",
            IgnoredOptionWarning,
        )


def _equals(value: Any, default: Any) -> bool:
    return isinstance(value, (str, float, Real)) and value == default
