"""Long-memory time-series econometrics on SIMD and threaded C++ kernels."""

from . import simulate
from ._backend import build_info
from ._compare import compare
from ._comparison import Comparison
from ._dm_test import dm_test, loss_differential
from ._fixed_b import FixedB, fixed_b
from ._fracdiff import fracdiff
from ._mean_test import mean_test
from ._spectral import Periodogram, autocovariance, periodogram
from ._status import Status
from ._test_result import ConfidenceInterval, ForecastTestResult, MeanTestResult
from ._variance import LongRunVariance, MacVariance, long_run_variance, mac_variance
from ._warnings import (
    BoundaryWarning,
    DegenerateSeriesWarning,
    LmcoreWarning,
    NoLimitWarning,
    NonStationaryWarning,
)
from ._whittle import MemoryEstimate, local_whittle

__all__ = [
    "BoundaryWarning",
    "Comparison",
    "ConfidenceInterval",
    "DegenerateSeriesWarning",
    "FixedB",
    "ForecastTestResult",
    "LmcoreWarning",
    "LongRunVariance",
    "MacVariance",
    "MeanTestResult",
    "MemoryEstimate",
    "NoLimitWarning",
    "NonStationaryWarning",
    "Periodogram",
    "Status",
    "autocovariance",
    "build_info",
    "compare",
    "dm_test",
    "fixed_b",
    "fracdiff",
    "local_whittle",
    "long_run_variance",
    "loss_differential",
    "mac_variance",
    "mean_test",
    "periodogram",
    "simulate",
]

__version__: str = build_info()["version"]

# Pickles and tracebacks name the public home of a class, so private modules are free to move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
