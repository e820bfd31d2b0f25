"""ARFIMA models with exact forecasts."""

from dataclasses import KW_ONLY, dataclass

from .._core import backend
from .._core.choices import Criterion
from .._core.public import public_in
from .._core.types import Columns, Floats, ForecastModel
from .._estimators.arfima import CSS_BOUNDS, MARGINS, arma_orders, exact_bounds
from .._estimators.design import whole_numbers
from .._estimators.settings import Bounds, OrderRange, checked_bounds
from .model import Model

_ANY_LENGTH = 1 << 20


@public_in("lmcore.forecast")
@dataclass(frozen=True)
class ARFIMA(Model):
    """ARFIMA(p, d, q) with a mean, fitted as by `lmcore.fit_arfima` with ``method="reml"``.

    Its forecasts are the best linear ones from the whole window, and their standard errors allow
    for the error in the mean. The fitted parameters are "d", "at_bound", "mean", "sigma", "p", "q",
    "ar" and "ma".

    Parameters
    ----------
    p, q, max_p, max_q, bounds
        As in `lmcore.fit_arfima`.

    References
    ----------
    Sowell (1992); Cheang and Reinsel (2003).

    Examples
    --------
    >>> y = lm.simulate.arfima(500, 0.3, rng=1)
    >>> lm.forecast.ARFIMA().fit(y).forecast(3).mean.shape
    (3,)
    """

    p: int | Criterion = 0
    q: int | Criterion = 0
    _: KW_ONLY
    max_p: int = 2
    max_q: int = 2
    bounds: Bounds = CSS_BOUNDS

    def __post_init__(self) -> None:
        object.__setattr__(self, "bounds", checked_bounds(self.bounds))
        self._kernel(range(_ANY_LENGTH, _ANY_LENGTH + 1), False)

    def _orders(self, n: int) -> tuple[OrderRange, OrderRange]:
        return arma_orders(n, self.p, self.q, self.max_p, self.max_q)

    def _shortest(self, horizon: int) -> int:
        return 3 * max(orders.highest for orders in self._orders(_ANY_LENGTH)) + 6

    def _kernel(self, lengths: range, in_lanes: bool) -> ForecastModel:
        bounds = exact_bounds(self.bounds, ("reml", True, False))
        return backend.kernels.arfima_model(*self._orders(lengths[0]), bounds, MARGINS["reml"])

    def _parameters(self, raw: Floats, n: int) -> Columns:
        sigma, d, at_bound, p, q, mean = raw[:, :6].T.copy()
        numbers = {"d": d, "at_bound": at_bound == 1, "mean": mean, "sigma": sigma}
        counts = {"p": whole_numbers(p), "q": whole_numbers(q)}
        split = 7 + self._orders(n)[0].highest
        return numbers | counts | {"ar": raw[:, 7:split], "ma": raw[:, split:]}
