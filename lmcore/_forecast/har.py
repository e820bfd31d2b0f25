"""Heterogeneous autoregressions."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from .._core import backend
from .._core.arguments import boolean, integer, one_or_several
from .._core.public import public_in
from .._core.types import Columns, Floats, ForecastModel
from .._estimators.design import named_columns
from .data import Data
from .model import Model

_SPANS = (1, 5, 22)
_PLAIN, _LOG, _LOG1P = "none", "log-monthly", "log1p-monthly"
_NEGATIVE, _IMPLIED, _SCALED = "negative-monthly", "log-implied", "root-times-series"
_EVERY_PAIR = 2**62


class _Term(NamedTuple):
    """A transform of the average over a span, of a regressor or, for None, of the series."""

    label: str
    regressor: Any
    span: int
    transform: str


def _spans(stem: str, regressor: Any, spans: Sequence[int], transform: str) -> list[_Term]:
    return [_Term(f"{stem}{span}", regressor, span, transform) for span in spans]


class _Regression(Model):
    """A regression on terms."""

    pairs: int | None

    def _terms(self) -> list[_Term]:
        raise NotImplementedError

    def _check_pairs(self) -> None:
        if self.pairs is not None:
            integer("pairs", self.pairs, len(self._terms()) + 2)

    def _regressors(self) -> tuple[Any, ...]:
        names = (term.regressor for term in self._terms() if term.regressor is not None)
        return tuple(dict.fromkeys(names))

    def _shortest(self, horizon: int) -> int:
        terms = self._terms()
        return (
            max(term.span for term in terms) + (horizon if self._target() else 1) + len(terms) + 1
        )

    def _require(self, data: Data, length: int, horizon: int, subject: str) -> None:
        super()._require(data, length, horizon, subject)
        logged = {(term.regressor, term.transform) for term in self._terms()}
        if self._target() == "log-monthly":
            logged.add((None, _LOG))
        need, hint = "The model takes logarithms", "Are the data logarithms already?"
        for regressor, transform in logged:
            part = data.y if regressor is None else data.regressors[regressor]
            if transform in (_LOG, _IMPLIED):
                part.require(lambda rows: rows <= 0, need, hint)
            elif transform == _SCALED:
                part.require(lambda rows: rows < 0, "The model takes a square root", hint)
            elif transform == _LOG1P:
                part.require(lambda rows: rows < 0, need, hint)

    def _kernel(self, lengths: range, in_lanes: bool) -> ForecastModel:
        rows = [None, *self._regressors()]
        terms = [(rows.index(term.regressor), term.span, term.transform) for term in self._terms()]
        target = _LOG if self._target() == "log-monthly" else _PLAIN
        pairs = min(self.pairs or _EVERY_PAIR, _EVERY_PAIR)
        return backend.kernels.har_model(terms, bool(self._target()), target, pairs)

    def _parameters(self, raw: Floats, n: int) -> Columns:
        names = ["intercept", "sigma", *(term.label for term in self._terms())]
        return named_columns(names, raw)


@public_in("lmcore.forecast")
@dataclass(frozen=True)
class HAR(_Regression):
    """A regression on the averages of the last day, week and month (Corsi 2009).

    By default it is fitted one step ahead and iterated, as in Hassler and Pohle (2022). A direct
    model has a regression for each horizon h, of the average over the next h steps, as in Kruse,
    Leschinski and Will (2017); that average is then what it forecasts.

    The fitted parameters are "intercept", "sigma", "lag1", "lag5", ... and the regressors' names.

    Parameters
    ----------
    lags : sequence of int
        The spans of the averages.
    direct : bool
        Regress the average over the horizon, in place of iterating.
    log : bool
        For a direct model of variances: replace each average a of the series, in the target too, by
        log(22 a).
    regressors : sequence of str
        For a direct model: names in ``exog``. They enter as they are at the forecast origin.
    pairs : int, optional
        Fit on only this many of the latest pairs of regressors and target.

    References
    ----------
    Corsi (2009); Hassler and Pohle (2022); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> y = 3 + lm.simulate.arfima(500, d=0.4, rng=1)
    >>> lm.forecast.HAR().fit(y).forecast(3).mean.round(2).tolist()
    [1.88, 2.05, 2.1]
    """

    lags: Sequence[int] = _SPANS
    _: KW_ONLY
    direct: bool = False
    log: bool = False
    regressors: Sequence[str] = ()
    pairs: int | None = None

    def __post_init__(self) -> None:
        lags = tuple(integer("lags", lag, 1) for lag in np.atleast_1d(self.lags).tolist())
        names = one_or_several(self.regressors)
        if not all(isinstance(name, str) for name in names):
            raise TypeError("regressors must hold names; pass the series themselves as exog.")
        object.__setattr__(self, "lags", lags)
        object.__setattr__(self, "regressors", names)
        labels = ["intercept", "sigma", *(term.label for term in self._terms())]
        if not lags or len(set(labels)) < len(labels):
            raise ValueError(f"HAR needs lags, and parameters that all differ; got {labels}.")
        if (boolean("log", self.log) or names) and not boolean("direct", self.direct):
            raise ValueError(
                "log and regressors need direct=True, since such a model cannot be iterated. "
                "To iterate a model of logarithms, pass the logarithms as y."
            )
        self._check_pairs()

    def _target(self) -> str | None:
        return None if not self.direct else "log-monthly" if self.log else "average"

    def _terms(self) -> list[_Term]:
        own = _spans("lag", None, self.lags, _LOG if self.log else _PLAIN)
        return own + [_Term(name, name, 1, _PLAIN) for name in self.regressors]


@public_in("lmcore.stored")
@dataclass(frozen=True, repr=False)
class VolatilityHar(_Regression):
    """What `har_rv` and its two extensions return."""

    name: str
    vix: bool
    pairs: int | None

    def __post_init__(self) -> None:
        boolean("vix", self.vix)
        self._check_pairs()

    def __repr__(self) -> str:
        return f"{self.name}(vix={self.vix}, pairs={self.pairs})"

    def _target(self) -> str:
        return "log-monthly"

    def _terms(self) -> list[_Term]:
        terms = _spans("lag", None, _SPANS, _LOG)
        if self.name != "har_rv":
            terms = _spans("continuous", "continuous", _SPANS, _LOG)
            terms += _spans("jump", "jump", _SPANS, _LOG1P)
        if self.name == "har_rv_tcj_l":
            terms += _spans("leverage", "returns", _SPANS, _NEGATIVE)
        return terms + [_Term("vix", "vix", 1, _IMPLIED)] * bool(self.vix)


_VolatilityHar = VolatilityHar  # stored pickles have this name


@public_in("lmcore.forecast")
def har_rv(*, vix: bool = False, pairs: int | None = None) -> Model:
    """Give HAR-RV, equation (13) of Kruse, Leschinski and Will (2017).

    ``y`` is the daily realized variance, in squared percent. The model forecasts the logarithm of
    22 times its average over the horizon, from the same for the last 1, 5 and 22 days.

    Parameters
    ----------
    vix : bool
        Add log(VIX^2 / 12), from the regressor "vix" in index points.
    pairs : int, optional
        As in `HAR`.

    Returns
    -------
    Model

    References
    ----------
    Corsi (2009); Kruse, Leschinski and Will (2017), equation (13).

    Examples
    --------
    >>> variance = np.exp(lm.simulate.arfima(500, d=0.4, rng=1))
    >>> fit = lm.forecast.har_rv().fit(variance, horizon=22)
    >>> round(float(fit.forecast(22).mean[-1]), 2)  # of log(22 times the mean variance)
    2.77
    """
    return VolatilityHar("har_rv", vix, pairs)


@public_in("lmcore.forecast")
def har_rv_tcj(*, vix: bool = False, pairs: int | None = None) -> Model:
    """Give HAR-RV-TCJ, equation (14) of Kruse, Leschinski and Will (2017).

    This is `har_rv` with log C and log(1 + J) in place of the logarithm of the variance. It needs
    the regressors "continuous" and "jump", in squared percent; see `lmcore.realized.measures`.

    Parameters
    ----------
    vix, pairs
        As in `har_rv`.

    Returns
    -------
    Model

    References
    ----------
    Corsi, Pirino and Reno (2010); Kruse, Leschinski and Will (2017), equation (14).

    Examples
    --------
    >>> daily = lm.realized.measures(np.random.default_rng(1).standard_t(2, (500, 78)))
    >>> exog = {"continuous": daily.continuous, "jump": daily.jump}
    >>> lm.forecast.har_rv_tcj().fit(daily.variance, exog).forecast(1).mean.shape
    (1,)
    """
    return VolatilityHar("har_rv_tcj", vix, pairs)


@public_in("lmcore.forecast")
def har_rv_tcj_l(*, vix: bool = False, pairs: int | None = None) -> Model:
    """Give HAR-RV-TCJ-L: `har_rv_tcj` with leverage (Corsi and Reno 2012).

    It adds the negative part of 22 times the average daily return, over the last 1, 5 and 22 days,
    from the regressor "returns".

    Parameters
    ----------
    vix, pairs
        As in `har_rv`.

    Returns
    -------
    Model

    References
    ----------
    Corsi and Reno (2012); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> returns = np.random.default_rng(1).standard_t(2, (500, 78))
    >>> daily = lm.realized.measures(returns)
    >>> exog = {"continuous": daily.continuous, "jump": daily.jump, "returns": returns.sum(axis=1)}
    >>> lm.forecast.har_rv_tcj_l().fit(daily.variance, exog).forecast(1).mean.shape
    (1,)
    """
    return VolatilityHar("har_rv_tcj_l", vix, pairs)


@public_in("lmcore.stored")
@dataclass(frozen=True, repr=False)
class QuarticityHar(_Regression):
    """What `harq` returns."""

    pairs: int | None

    def __post_init__(self) -> None:
        self._check_pairs()

    def __repr__(self) -> str:
        return f"harq(pairs={self.pairs})"

    def _target(self) -> str:
        return "average"

    def _terms(self) -> list[_Term]:
        return [*_spans("lag", None, _SPANS, _PLAIN), _Term("quarticity", "quarticity", 1, _SCALED)]


@public_in("lmcore.forecast")
def harq(*, pairs: int | None = None) -> Model:
    """Give HARQ: a HAR whose weight on the last day falls with that day's measurement error.

    ``y`` is the daily realized variance. The model adds its last value times the square root of the
    regressor "quarticity", which is not centred. It forecasts the average over the horizon. Since
    it can extrapolate wildly, pass ``within_range=True`` to `backtest`.

    Parameters
    ----------
    pairs : int, optional
        As in `HAR`.

    Returns
    -------
    Model

    References
    ----------
    Bollerslev, Patton and Quaedvlieg (2016).

    Examples
    --------
    >>> rv = np.exp(lm.simulate.arfima(500, 0.4, rng=1))
    >>> list(lm.forecast.harq().fit(rv, {"quarticity": rv**2}).parameters)
    ['intercept', 'sigma', 'lag1', 'lag5', 'lag22', 'quarticity']
    """
    return QuarticityHar(pairs)
