"""Long-memory time-series econometrics on SIMD and threaded C++ kernels."""

from importlib import import_module as _import_module
from typing import Any as _Any

from . import _backend

# Each name loads on first use, so a program pays only for what it calls. __init__.pyi repeats them.
# Subpackages import nothing in their own __init__, or two threads could deadlock in doing so.
_MODULES = ("forecast", "montecarlo", "plot", "realized", "simulate")
_NAMES = {
    "_backend": ["build_info", "c_api", "get_include"],
    "_compare": ["compare"],
    "_comparison": ["Comparison"],
    "_diagnostics.breaks": ["Breaks", "bai_perron"],
    "_diagnostics.heteroskedasticity": [
        "ArchTestResult",
        "ProfileTest",
        "VarianceProfile",
        "arch_test",
        "variance_profile",
    ],
    "_diagnostics.lm_test": ["LmTestResult", "lm_test"],
    "_diagnostics.prewhitening": ["qu_prewhiten"],
    "_diagnostics.qu": ["QuTestResult", "qu_test"],
    "_diagnostics.report": ["MemoryReport", "memory_report"],
    "_diagnostics.time_varying": ["Band", "TimeVaryingAR", "time_varying_ar"],
    "_dm_test": ["dm_test", "loss_differential"],
    "_estimate_mean": ["estimate_mean"],
    "_estimators.adaptive": ["adaptive_local_polynomial_whittle"],
    "_estimators.arfima": ["ArfimaFit", "fit_arfima"],
    "_estimators.contaminated": ["hou_perron", "lpwn", "lpwn_standard_error"],
    "_estimators.exact": ["exact_local_whittle", "two_step_local_whittle"],
    "_estimators.local": ["gph", "local_polynomial_whittle", "local_whittle"],
    "_estimators.objective": ["Objective", "objective"],
    "_estimators.parametric": ["global_whittle", "whittle"],
    "_estimators.result": ["MemoryEstimate"],
    "_fixed_b.distribution": ["FixedB", "fixed_b"],
    "_fracdiff": ["fracdiff"],
    "_mean_test": ["mean_test"],
    "_result": ["ConfidenceInterval"],
    "_spectral": ["Periodogram", "autocovariance", "periodogram"],
    "_status": ["Status"],
    "_table": ["Table"],
    "_test_result": ["ForecastTestResult", "MeanTestResult"],
    "_transmission": ["loss_differential_memory", "product_memory"],
    "_variance": ["LongRunVariance", "MacVariance", "long_run_variance", "mac_variance"],
    "_warnings": [
        "BoundaryWarning",
        "CheckpointWarning",
        "ConvergenceWarning",
        "DegenerateSeriesWarning",
        "LmcoreWarning",
        "NoLimitWarning",
        "NonStationaryWarning",
    ],
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}

__all__ = sorted([*_HOMES, *_MODULES])
__version__: str = _backend.kernels.version


def __getattr__(name: str) -> _Any:
    if name in _MODULES:
        return _import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = found = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
    return found


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
