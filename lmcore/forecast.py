"""Forecasting models for series with long memory, and backtests that compare them."""

from ._estimators.prediction import Forecast
from ._forecast.arfima import ARFIMA
from ._forecast.backtest import backtest
from ._forecast.ets import ETS
from ._forecast.har import HAR, har_rv, har_rv_tcj, har_rv_tcj_l, harq
from ._forecast.linear import AR, FI, Mean, NoChange
from ._forecast.model import FittedModel, Model
from ._forecast.pairwise import PairwiseTests
from ._forecast.result import Backtest

__all__ = [
    "AR",
    "ARFIMA",
    "ETS",
    "FI",
    "HAR",
    "Backtest",
    "FittedModel",
    "Forecast",
    "Mean",
    "Model",
    "NoChange",
    "PairwiseTests",
    "backtest",
    "har_rv",
    "har_rv_tcj",
    "har_rv_tcj_l",
    "harq",
]
