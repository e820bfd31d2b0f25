"""Estimators of the memory parameter."""

from .adaptive import adaptive_local_polynomial_whittle
from .arfima import ArfimaFit, fit_arfima
from .contaminated import hou_perron, lpwn, lpwn_standard_error
from .exact import exact_local_whittle, two_step_local_whittle
from .local import gph, local_polynomial_whittle, local_whittle
from .objective import Objective, objective
from .parametric import global_whittle, whittle
from .result import MemoryEstimate

__all__ = [
    "ArfimaFit",
    "MemoryEstimate",
    "Objective",
    "adaptive_local_polynomial_whittle",
    "exact_local_whittle",
    "fit_arfima",
    "global_whittle",
    "gph",
    "hou_perron",
    "local_polynomial_whittle",
    "local_whittle",
    "lpwn",
    "lpwn_standard_error",
    "objective",
    "two_step_local_whittle",
    "whittle",
]
