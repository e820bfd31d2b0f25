"""Realized variance, its continuous and jump parts, and variance risk premia."""

from ._realized.measures import RealizedMeasures, measures
from ._realized.monthly import monthly, variance_risk_premium
from ._realized.sampling import IntradayReturns, intraday_returns

__all__ = [
    "IntradayReturns",
    "RealizedMeasures",
    "intraday_returns",
    "measures",
    "monthly",
    "variance_risk_premium",
]
