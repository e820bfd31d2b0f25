"""The paths by which pickles name the parts of results. Programs have no use for them.

A name stays here for good, and its class must go on opening the state that any release stored.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

_HOMES = {
    "ArrayBatch": "_input.batch",
    "Block": "_montecarlo.block",
    "Bridge": "_distributions.bridges",
    "CalibratedNull": "_distributions.fixed_b.calibrated",
    "ChiSquare": "_distributions.null",
    "Data": "_forecast.data",
    "Failures": "_montecarlo.tally",
    "GroupBatch": "_input.batch",
    "Imitations": "_diagnostics.imitations",
    "LimitByMemory": "_distributions.simulated",
    "LowFrequencyNull": "_distributions.low_frequency",
    "Manifest": "_montecarlo.store",
    "NormalTails": "_distributions.null",
    "QuLimit": "_distributions.limits",
    "QuarticityHar": "_forecast.har",
    "RegressionData": "_estimators.regressors",
    "Sketch": "_montecarlo.sketch",
    "Student": "_distributions.null",
    "Summary": "_montecarlo.tally",
    "Tally": "_montecarlo.tally",
    "VolatilityHar": "_forecast.har",
}


def __getattr__(name: str) -> _Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f"lmcore.{_HOMES[name]}"), name)
