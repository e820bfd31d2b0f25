"""Figures as the reports of a comparison show them."""

from typing import Any

import numpy as np

from .._inference.result import ForecastTestResult


def average(values: Any) -> float:
    """Give the mean of the finite values."""
    finite = np.asarray(values)[np.isfinite(values)]
    return float(finite.mean()) if finite.size else np.nan


def share(test: ForecastTestResult, level: float) -> float:
    """Give the share of the p-values below the level."""
    pvalues = np.asarray(test.pvalue)
    return average(np.where(np.isnan(pvalues), np.nan, pvalues < level))


def rate(test: ForecastTestResult, level: float) -> str:
    """Word that share."""
    rate = share(test, level)
    return "n/a" if np.isnan(rate) else f"{rate:.1%}"


def number(value: float, decimals: int) -> str:
    """Word a number, or its absence."""
    return "n/a" if np.isnan(value) else f"{value:.{decimals}{'f' if abs(value) < 1e5 else 'g'}}"


def percent(level: float) -> str:
    """Word a level."""
    return f"{100 * level:g}%"


def p_text(test: ForecastTestResult) -> str:
    """Word a p-value."""
    return "p < 0.001" if test.pvalue < 5e-4 else f"p = {test.pvalue:.3f}"
