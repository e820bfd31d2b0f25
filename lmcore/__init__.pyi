from . import forecast, montecarlo, plot, realized, simulate
from ._backend import build_info, c_api, get_include
from ._compare import compare
from ._comparison import Comparison
from ._diagnostics.breaks import Breaks, bai_perron
from ._diagnostics.heteroskedasticity import (
    ArchTestResult,
    ProfileTest,
    VarianceProfile,
    arch_test,
    variance_profile,
)
from ._diagnostics.lm_test import LmTestResult, lm_test
from ._diagnostics.prewhitening import qu_prewhiten
from ._diagnostics.qu import QuTestResult, qu_test
from ._diagnostics.report import MemoryReport, memory_report
from ._diagnostics.time_varying import Band, TimeVaryingAR, time_varying_ar
from ._dm_test import dm_test, loss_differential
from ._estimate_mean import estimate_mean
from ._estimators.adaptive import adaptive_local_polynomial_whittle
from ._estimators.arfima import ArfimaFit, fit_arfima
from ._estimators.contaminated import hou_perron, lpwn, lpwn_standard_error
from ._estimators.exact import exact_local_whittle, two_step_local_whittle
from ._estimators.local import gph, local_polynomial_whittle, local_whittle
from ._estimators.objective import Objective, objective
from ._estimators.parametric import global_whittle, whittle
from ._estimators.result import MemoryEstimate
from ._fixed_b.distribution import FixedB, fixed_b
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
__version__: str
