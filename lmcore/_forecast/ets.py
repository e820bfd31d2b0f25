"""Exponential smoothing."""

import math
from dataclasses import KW_ONLY, dataclass
from itertools import product
from typing import Literal

import numpy as np

from .._core import backend
from .._core.arguments import choice, real
from .._core.public import public_in
from .._core.types import Columns, Floats, ForecastModel
from .._estimators.design import named_columns
from .data import Data
from .model import Model

_ERRORS = ("additive", "multiplicative", "auto")
_TRENDS = backend.kernels.ets_trends
_PARAMETERS = backend.kernels.ets_parameters
_LETTERS = {"none": "N", "additive": "A", "damped": "Ad"}
# For each trend, the parameters that it has.
_HAS = {"none": {"alpha", "level"}, "additive": {"alpha", "beta", "level", "slope"}}
_HAS["damped"] = {*_PARAMETERS}


@public_in("lmcore.forecast")
@dataclass(frozen=True)
class ETS(Model):
    """Non-seasonal exponential smoothing by maximum likelihood, with its form chosen by AICc.

    With ``e = y - level - phi slope``, the level moves to ``level + phi slope + alpha e`` and the
    slope to ``phi slope + beta e``. The search keeps 1e-4 <= beta <= alpha <= 0.9999, and with
    damping 0.8 <= phi <= 0.98.

    The fitted parameters are "form" (such as "AAdN"), "alpha", "beta", "phi", "level", "slope",
    "sigma", "sse" and "aicc". With multiplicative errors, "sigma" and "sse" are relative.

    Parameters
    ----------
    error : {"auto", "additive", "multiplicative"}
        Multiplicative errors need positive data; "auto" tries them only there.
    trend : {"auto", "none", "additive", "damped"}
        The trend.
    alpha, beta, phi : float, optional
        Fix a smoothing parameter, from 0 to 1.
    level, slope : float, optional
        Fix a state before the first observation.

    References
    ----------
    Hyndman, Koehler, Snyder and Grose (2002); Hyndman, Koehler, Ord and Snyder (2005).

    Examples
    --------
    >>> y = np.arange(100) + lm.simulate.arfima(100, d=0.0, rng=1)
    >>> lm.forecast.ETS().fit(y).forecast(3).mean.round().tolist()
    [100.0, 101.0, 102.0]
    """

    error: Literal["additive", "multiplicative", "auto"] = "auto"
    trend: Literal["none", "additive", "damped", "auto"] = "auto"
    _: KW_ONLY
    alpha: float | None = None
    beta: float | None = None
    phi: float | None = None
    level: float | None = None
    slope: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "error", choice("error", self.error, _ERRORS))
        object.__setattr__(self, "trend", choice("trend", self.trend, (*_TRENDS, "auto")))
        fixed = self._fixed()
        for name in ("alpha", "beta", "phi"):
            if not 0 <= fixed.get(name, 0) <= 1:
                raise ValueError(f"{name} must lie from 0 to 1; got {fixed[name]}.")
        if not self._trends():
            raise ValueError(
                f"trend={self.trend!r} has no use for some of {', '.join(fixed)}: beta and slope "
                "need a trend, and phi a damped one."
            )

    def _fixed(self) -> dict[str, float]:
        given = {name: getattr(self, name) for name in _PARAMETERS}
        return {name: real(name, value) for name, value in given.items() if value is not None}

    def _trends(self) -> list[str]:
        """List the trends that are allowed, and that have every fixed parameter."""
        fixed = self._fixed().keys()
        return [name for name in _HAS if fixed <= _HAS[name] and self.trend in ("auto", name)]

    def _shortest(self, horizon: int) -> int:
        # AICc needs two observations more than there are parameters, the variance among them.
        return max(len(_HAS[self._trends()[0]]) - len(self._fixed()) + 3, 3)

    def _require(self, data: Data, length: int, horizon: int, subject: str) -> None:
        super()._require(data, length, horizon, subject)
        if self.error == "multiplicative":
            data.y.require(
                lambda rows: rows <= 0,
                "Multiplicative errors need positive data",
                "Use error='auto'.",
            )

    def _kernel(self, lengths: range, in_lanes: bool) -> ForecastModel:
        fixed = [self._fixed().get(name, math.nan) for name in _PARAMETERS]
        errors = (self.error != "multiplicative", self.error != "additive")
        return backend.kernels.ets_model(*errors, self._trends(), fixed)

    def _parameters(self, raw: Floats, n: int) -> Columns:
        names = [*_PARAMETERS, "sigma", "sse", "aicc"]
        form = np.full(len(raw), "", "U4")  # stays empty for a series that failed
        for (multiplicative, error), trend in product(enumerate("AM"), _TRENDS):
            found = (raw[:, 0] == multiplicative) & (raw[:, 1] == _TRENDS[trend])
            form[found] = f"{error}{_LETTERS[trend]}N"
        return {
            "form": form,
            **named_columns(names, raw[:, 2:]),
        }
