"""Tests of whether a second forecast adds anything to a first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from .._core import backend
from .._core.arguments import at_most, choice, integer
from .._core.choices import MeanTestMethod
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Floats, PerSeries, Source
from .._core.warnings import warn_ignored
from .._inference.mean_plan import METHODS, MIN_LENGTH, MeanTest, used_by
from .._inference.mean_test import mean_test
from .._inference.result import MeanTestResult
from .._input.alignment import Joint
from .._input.batch import Batch
from .._output.result import record
from .._routes.procedure import Plan, procedure
from .losses import Differential
from .names import pair_names


@public_in("lmcore")
@record
class EncompassingResult(MeanTestResult[PerSeries]):
    """The result of `clark_west_test` and `encompassing_test`: a one-sided `MeanTestResult`.

    Attributes
    ----------
    horizon : int
        As passed.
    names : (str, str)
        What the two forecasts are called.

    References
    ----------
    Harvey, Leybourne and Newbold (1998); Clark and West (2007).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> result = lm.encompassing_test(actual, actual + a, actual + b)
    >>> result.alternative, result.pvalue < 0.05
    ('greater', True)
    """

    horizon: int
    names: tuple[str, str]

    def _note(self) -> str:
        first, second = self.names
        return f"{super()._note()}\nA small p-value says that {second} adds to {first}.".lstrip()


@dataclass
class _Product(Differential):
    """A multiple of the first error times the difference of the errors."""

    factor: float = 1

    def sources(self) -> Iterator[Source]:
        return map(backend.kernels.array_source, self.chunks())

    def rows(self, start: int, stop: int) -> Floats:
        actual, first, second = (part.rows(start, stop) for part in self.inputs)
        with np.errstate(invalid="ignore", over="ignore"):
            rows: Floats = self.factor * (actual - first) * (second - first)
            rows[self._same(first, second)] *= 0
        return rows


@public_in("lmcore")
@procedure(MIN_LENGTH)
def clark_west_test(
    actual: Batch,
    small: Batch,
    large: Batch,
    horizon: int = 1,
    method: MeanTestMethod | Literal["published"] = "low-frequency",
    *,
    lags: int | None = None,
) -> Plan[EncompassingResult]:
    """Test whether a model forecasts better than a smaller one that it nests, under squared loss.

    It tests for a positive mean of ``e_small^2 - e_large^2 + (small - large)^2``. The last term
    makes up for the noise of estimating coefficients that are zero.

    Parameters
    ----------
    actual, small, large : array_like
        The outcomes and the two models' forecasts, as in `dm_test`.
    horizon : int
        As in `dm_test`.
    method : str
        Any method of `mean_test`, or "published": a Bartlett variance and the normal distribution,
        which holds only under short memory.
    lags : int, optional
        The autocovariances of "published". By default ``horizon - 1``.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    EncompassingResult

    Warns
    -----
    LongMemoryWarning
        If the method holds only under short memory, and the data show long memory.

    References
    ----------
    Clark and West (2007).

    Examples
    --------
    >>> signal, noise = lm.simulate.arfima(500, 0.2, size=2, rng=1)
    >>> lm.clark_west_test(signal + noise, 0 * signal, signal).pvalue < 0.01
    True
    """
    (name, horizon), n = _checked(actual.n, method, horizon), actual.n
    options: dict[str, Any] = {"method": name}
    if name == "published":
        at_most(
            "lags", count := horizon - 1 if lags is None else integer("lags", lags, 0), n - 1, n
        )
        options = {"method": "dm", "kernel": "bartlett", "bandwidth": count + 1}
    else:
        warn_ignored(defaults(clark_west_test), name, {"lags": lags}, ["lags"])
    return _plan(actual, name, horizon, options, 2, ("small", "large"))


@public_in("lmcore")
@procedure(MIN_LENGTH)
def encompassing_test(
    actual: Batch,
    forecast1: Batch,
    forecast2: Batch,
    horizon: int = 1,
    method: MeanTestMethod | Literal["published"] = "low-frequency",
) -> Plan[EncompassingResult]:
    """Test whether forecast1 encompasses forecast2, so that no weight on forecast2 would help.

    It tests for a positive mean of ``e1 (e1 - e2)``.

    Parameters
    ----------
    actual, forecast1, forecast2, horizon
        As in `dm_test`.
    method : str
        Any method of `mean_test`, or "published", which is "hln" and holds only under short memory.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    EncompassingResult

    Warns
    -----
    LongMemoryWarning
        As in `clark_west_test`.

    References
    ----------
    Harvey, Leybourne and Newbold (1998).

    Examples
    --------
    >>> one, other, noise = lm.simulate.arfima(500, 0.2, size=3, rng=1)
    >>> lm.encompassing_test(one + other + noise, one, other).pvalue < 0.01
    True
    """
    name, horizon = _checked(actual.n, method, horizon)
    options = {"method": "hln" if name == "published" else name}
    return _plan(actual, name, horizon, options, 1, ("forecast1", "forecast2"))


def _checked(n: int, method: Any, horizon: Any) -> tuple[str, int]:
    name = choice("method", method, (*METHODS, "published"))
    at_most("horizon", steps := integer("horizon", horizon, 1), n - 1, n)
    return name, steps


def _plan(
    layout: Batch,
    method: str,
    horizon: int,
    options: dict[str, Any],
    factor: float,
    names: tuple[str, str],
) -> Plan[EncompassingResult]:
    """Plan `mean_test` with these options, on the product."""
    usual = defaults(mean_test)
    given = usual | used_by(**options, horizon=horizon) | {"alternative": "greater"}
    test = MeanTest(EncompassingResult, layout, given, usual)
    test.warns_of_memory = not test.gives_memory
    test.settled |= {"method": method, "horizon": horizon}

    def run(data: Joint) -> EncompassingResult:
        product = _Product.checked(data, "mse")
        product.name, product.factor = "the product of the errors", factor
        return replace(test(product), names=pair_names(data.given[1], data.given[2], names))

    return run
