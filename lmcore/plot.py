"""Pictures, with matplotlib. Each function draws on ``ax`` or on a new figure, and returns it."""

from ._plot.forecasts import cumulative_loss, forecast, ranking
from ._plot.memory import autocorrelations, bandwidths, hurst, periodogram
from ._plot.stability import breaks, time_varying, variance_profile
from ._plot.studies import rejection_curves

__all__ = [
    "autocorrelations",
    "bandwidths",
    "breaks",
    "cumulative_loss",
    "forecast",
    "hurst",
    "periodogram",
    "ranking",
    "rejection_curves",
    "time_varying",
    "variance_profile",
]
