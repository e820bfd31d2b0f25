"""The linear forecasting methods of Hassler and Pohle (2022), section 5."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from .._core import backend
from .._core.arguments import integer, probability, real
from .._core.choices import Criterion, EstimatorName
from .._core.public import public_in
from .._core.types import Columns, Floats, ForecastModel
from .._estimators.design import MIN_LENGTH, named_columns, whole_numbers
from .._estimators.lookup import OwnEstimator
from .._estimators.settings import WIDEST_BOUND, OrderRange
from .._inference.plug_in import is_one_number
from .._input.batch import Batch
from .model import Model

# A fit holds a matrix of this size, and costs its cube.
_HIGHEST_ORDER = 1000


def _orders(p: Any, max_p: Any, n: int) -> OrderRange:
    # The printed 12 floor((n / 100)^(1/4)) does not reproduce the paper's tables; this does.
    usual = min(round(12 * (n / 100) ** 0.25), (n - 2) // 3)
    limit = min((n - 2) // 2, _HIGHEST_ORDER)
    return OrderRange.checked("p", p, usual if max_p is None else max_p, n, limit)


def _ar_parameters(raw: Floats) -> Columns:
    return {"sigma": raw[:, 0], "p": whole_numbers(raw[:, 1]), "ar": raw[:, 2:]}


@public_in("lmcore.forecast")
@dataclass(frozen=True)
class FI(Model):
    """Fractional integration with an AR part.

    The series is differenced d times, Robinson's mean is removed, and an autoregression without an
    intercept forecasts what is left. A fixed d = 0.5 is hard to beat (Hassler and Pohle 2022).

    The fitted parameters are "d", "at_bound", "mean", "sigma", "p" and "ar".

    Parameters
    ----------
    d : float, None, str or callable
        The memory, within -10 and 10; 1 gives an AR of the differences. None estimates it by local
        Whittle, and so does any other estimator of lmcore, given as for `lmcore.mean_test`.
    exponent : float
        The estimator uses floor(n ** exponent) frequencies.
    m : int, optional
        A fixed number of frequencies in place of that.
    p, max_p
        As in `AR`.

    References
    ----------
    Hassler and Pohle (2022), section 5.

    Examples
    --------
    >>> y = 3 + lm.simulate.arfima(500, d=0.4, rng=1)
    >>> lm.forecast.FI(d=0.5).fit(y).forecast(3).mean.round(2).tolist()
    [1.85, 1.94, 2.01]
    """

    d: float | EstimatorName | Callable[..., Any] | None = 0.5
    exponent: float = 0.65
    _: KW_ONLY
    m: int | None = None
    p: int | Criterion = "aic"
    max_p: int | None = None

    def __post_init__(self) -> None:
        probability("exponent", self.exponent)
        if self.m is not None:
            integer("m", self.m, 2)
        _orders(self.p, self.max_p, 2 * _HIGHEST_ORDER + 2)
        if self._estimator() is None and abs(real("d", self.d)) > WIDEST_BOUND:
            raise ValueError(f"d must lie between -{WIDEST_BOUND:g} and {WIDEST_BOUND:g}.")

    def _estimator(self) -> OwnEstimator | None:
        if is_one_number(self.d):
            return None
        if own := OwnEstimator.recognised("d", "local-whittle" if self.d is None else self.d):
            return own
        raise TypeError(f"d must be one number, None or an estimator of lmcore; got {self.d!r}.")

    def _shortest(self, horizon: int) -> int:
        return MIN_LENGTH

    def _kernel(self, lengths: range, in_lanes: bool) -> ForecastModel:
        orders, own = [_orders(self.p, self.max_p, n) for n in lengths], self._estimator()
        if own is None:
            return backend.kernels.fractional_model(
                real("d", self.d), in_lanes, lengths[0], orders, []
            )
        options = {"m": self.m, "exponent": self.exponent, "residuals": False}
        methods = [
            own.design(Batch("The window", (), n, None), **options).method() for n in lengths
        ]
        return backend.kernels.fractional_model(math.nan, in_lanes, lengths[0], orders, methods)

    def _parameters(self, raw: Floats, n: int) -> Columns:
        return {
            "d": raw[:, 0],
            "at_bound": raw[:, 1] == 1,
            "mean": raw[:, 2],
            **_ar_parameters(raw[:, 3:]),
        }


@public_in("lmcore.forecast")
@dataclass(frozen=True)
class AR(Model):
    """An autoregression with an intercept, by least squares; by default the long autoregression.

    The fitted parameters are "intercept", "sigma", "p" and "ar".

    Parameters
    ----------
    p : int or {"aic", "bic"}
        The order, or the criterion that chooses it. Each order is fitted on its own sample, and AIC
        is n log(RSS / (n - p)) + 2p. Collinear orders are passed over.
    max_p : int, optional
        The highest order that a criterion tries; by default round(12 (n / 100)^(1/4)), but at most
        (n - 2) / 3.

    References
    ----------
    Hassler and Pohle (2022), section 5.

    Examples
    --------
    >>> y = lm.simulate.arfima(2000, d=0.0, ar=[0.5], rng=1)
    >>> lm.forecast.AR(1).fit(y).parameters["ar"].round(2).tolist()
    [0.51]
    """

    p: int | Criterion = "aic"
    _: KW_ONLY
    max_p: int | None = None

    def __post_init__(self) -> None:
        _orders(self.p, self.max_p, 2 * _HIGHEST_ORDER + 2)

    def _shortest(self, horizon: int) -> int:
        return MIN_LENGTH

    def _kernel(self, lengths: range, in_lanes: bool) -> ForecastModel:
        orders = [_orders(self.p, self.max_p, n) for n in lengths]
        return backend.kernels.autoregressive_model(in_lanes, lengths[0], orders)

    def _parameters(self, raw: Floats, n: int) -> Columns:
        return {"intercept": raw[:, 0], **_ar_parameters(raw[:, 1:])}


class _Flat(Model):
    def _shortest(self, horizon: int) -> int:
        return 2

    def _kernel(self, lengths: range, in_lanes: bool) -> ForecastModel:
        return backend.kernels.flat_model(isinstance(self, NoChange))

    def _parameters(self, raw: Floats, n: int) -> Columns:
        return named_columns(["level", "sigma"], raw)


@public_in("lmcore.forecast")
@dataclass(frozen=True)
class Mean(_Flat):
    """The arithmetic mean. Its intervals are those for independent observations.

    The fitted parameters are "level" and "sigma".

    References
    ----------
    Hassler and Pohle (2022).

    Examples
    --------
    >>> lm.forecast.Mean().fit([1, 2, 6]).forecast(2).mean.round(2).tolist()
    [3.0, 3.0]
    """


@public_in("lmcore.forecast")
@dataclass(frozen=True)
class NoChange(_Flat):
    """The last observation. Its intervals are those of a random walk.

    The fitted parameters are "level" and "sigma".

    References
    ----------
    Hassler and Pohle (2022).

    Examples
    --------
    >>> lm.forecast.NoChange().fit([1, 2, 6]).forecast(2).mean.round(2).tolist()
    [6.0, 6.0]
    """
