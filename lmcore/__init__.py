"""Long-memory time-series econometrics on SIMD and threaded C++ kernels."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from . import forecast, realized, simulate
from ._backend import build_info, c_api, get_include
from ._compare import compare
from ._comparison import Comparison
from ._diagnostics import (
    ArchTestResult,
    Band,
    Breaks,
    LmTestResult,
    MemoryReport,
    ProfileTest,
    QuTestResult,
    TimeVaryingAR,
    VarianceProfile,
    arch_test,
    bai_perron,
    lm_test,
    memory_report,
    qu_prewhiten,
    qu_test,
    time_varying_ar,
    variance_profile,
)
from ._dm_test import dm_test, loss_differential
from ._estimate_mean import estimate_mean
from ._estimators import (
    ArfimaFit,
    MemoryEstimate,
    Objective,
    adaptive_local_polynomial_whittle,
    exact_local_whittle,
    fit_arfima,
    global_whittle,
    gph,
    hou_perron,
    local_polynomial_whittle,
    local_whittle,
    lpwn,
    lpwn_standard_error,
    objective,
    two_step_local_whittle,
    whittle,
)
from ._fixed_b import FixedB, fixed_b
from ._fracdiff import fracdiff
from ._mean_test import mean_test
from ._result import ConfidenceInterval
from ._spectral import Periodogram, autocovariance, periodogram
from ._status import Status
from ._table import Table
from ._test_result import ForecastTestResult, MeanTestResult
from ._transmission import loss_differential_memory, product_memory
from ._variance import LongRunVariance, MacVariance, long_run_variance, mac_variance
from ._warnings import (
    BoundaryWarning,
    CheckpointWarning,
    ConvergenceWarning,
    DegenerateSeriesWarning,
    LmcoreWarning,
    NoLimitWarning,
    NonStationaryWarning,
)

if _TYPE_CHECKING:
    from . import montecarlo, plot

__all__ = [
    "ArchTestResult",
    "ArfimaFit",
    "Band",
    "BoundaryWarning",
    "Breaks",
    "CheckpointWarning",
    "Comparison",
    "ConfidenceInterval",
    "ConvergenceWarning",
    "DegenerateSeriesWarning",
    "FixedB",
    "ForecastTestResult",
    "LmTestResult",
    "LmcoreWarning",
    "LongRunVariance",
    "MacVariance",
    "MeanTestResult",
    "MemoryEstimate",
    "MemoryReport",
    "NoLimitWarning",
    "NonStationaryWarning",
    "Objective",
    "Periodogram",
    "ProfileTest",
    "QuTestResult",
    "Status",
    "Table",
    "TimeVaryingAR",
    "VarianceProfile",
    "adaptive_local_polynomial_whittle",
    "arch_test",
    "autocovariance",
    "bai_perron",
    "build_info",
    "c_api",
    "compare",
    "dm_test",
    "estimate_mean",
    "exact_local_whittle",
    "fit_arfima",
    "fixed_b",
    "forecast",
    "fracdiff",
    "get_include",
    "global_whittle",
    "gph",
    "hou_perron",
    "lm_test",
    "local_polynomial_whittle",
    "local_whittle",
    "long_run_variance",
    "loss_differential",
    "loss_differential_memory",
    "lpwn",
    "lpwn_standard_error",
    "mac_variance",
    "mean_test",
    "memory_report",
    "montecarlo",
    "objective",
    "periodogram",
    "plot",
    "product_memory",
    "qu_prewhiten",
    "qu_test",
    "realized",
    "simulate",
    "time_varying_ar",
    "two_step_local_whittle",
    "variance_profile",
    "whittle",
]

__version__: str = build_info()["version"]

# Pickles and tracebacks name the public home of a class, so private modules are free to move.
for _home in (globals(), vars(forecast), vars(realized), vars(simulate)):
    for _name in _home["__all__"]:
        if isinstance(_home.get(_name), type):
            _home[_name].__module__ = _home["__name__"]


# These load on first use, which keeps the import quick.
_LAZY_MODULES = ("montecarlo", "plot")


def __getattr__(name: str) -> _Any:
    if name in _LAZY_MODULES:
        return _import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY_MODULES})
