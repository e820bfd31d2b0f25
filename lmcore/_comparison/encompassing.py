"""Tests of whether a second forecast adds anything to a first."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import at_most, choice, integer
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Floats, NanPolicy, Source
from .._core.warnings import warn_ignored
from .._inference.procedure import METHODS, MIN_LENGTH, Options, at_horizon, test_fields
from .._inference.test_result import MeanTestResult
from .._input.panel_result import over_panels
from .losses import Differential, as_differential
from .names import pair_names


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EncompassingResult(MeanTestResult):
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

    def __repr__(self) -> str:
        first, second = self.names
        return f"{super().__repr__()}\nA small p-value says that {second} adds to {first}."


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
@over_panels()
def clark_west_test(
    actual: ArrayLike,
    small: ArrayLike,
    large: ArrayLike,
    horizon: int = 1,
    method: str = "low-frequency",
    *,
    lags: int | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> EncompassingResult:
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
    product = _product({"actual": actual, "small": small, "large": large}, axis, 2)
    options = _options(product, method, horizon, nan_policy, workers)
    if options.method == "published":
        count = horizon - 1 if lags is None else integer("lags", lags, 0)
        at_most("lags", count, product.n - 1, product.n)
        options.kernel, options.bandwidth = "bartlett", count + 1
    else:
        warn_ignored(defaults(clark_west_test), options.method, {"lags": lags}, ["lags"])
    return _result(product, options, "dm", pair_names(small, large, ("small", "large")))


@public_in("lmcore")
@over_panels()
def encompassing_test(
    actual: ArrayLike,
    forecast1: ArrayLike,
    forecast2: ArrayLike,
    horizon: int = 1,
    method: str = "low-frequency",
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> EncompassingResult:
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
    product = _product({"actual": actual, "forecast1": forecast1, "forecast2": forecast2}, axis, 1)
    options = _options(product, method, horizon, nan_policy, workers)
    return _result(product, options, "hln", pair_names(forecast1, forecast2))


def _product(data: dict[str, Any], axis: int | None, factor: float) -> _Product:
    pair = as_differential(list(data.items()), "mse", axis, MIN_LENGTH)
    pair.name = "the product of the errors"
    return _Product(**vars(pair), factor=factor)


def _options(
    product: _Product, method: Any, horizon: Any, nan_policy: str, workers: int
) -> Options:
    method, horizon = (
        choice("method", method, (*METHODS, "published")),
        integer("horizon", horizon, 1),
    )
    at_most("horizon", horizon, product.n - 1, product.n)
    return Options(
        method,
        alternative="greater",
        wary=True,
        horizon=horizon,
        nan_policy=nan_policy,
        workers=workers,
    )


def _result(
    product: _Product, options: Options, published: str, names: tuple[str, str]
) -> EncompassingResult:
    method, horizon = options.method, options.horizon
    options.method = published if method == "published" else method
    found = test_fields(product, at_horizon(options))
    return EncompassingResult(**found | {"method": method}, horizon=horizon, names=names)
