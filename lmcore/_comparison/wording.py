"""Figures as the reports of a comparison show them."""

import math
from typing import Any

import numpy as np

from .._output.hypothesis import HypothesisTest

_OUTLOOK_COVERAGE = 0.9


def average(values: Any) -> float:
    """Give the mean of the finite values."""
    finite = np.asarray(values)[np.isfinite(values)]
    return float(finite.mean()) if finite.size else np.nan


def share(test: HypothesisTest, level: float) -> float:
    """Give the share of the p-values below the level."""
    pvalues = np.asarray(test.pvalue)
    return average(np.where(np.isnan(pvalues), np.nan, pvalues < level))


def rate(test: HypothesisTest, level: float) -> str:
    """Word that share."""
    rate = share(test, level)
    return "n/a" if np.isnan(rate) else f"{rate:.1%}"


def number(value: float, decimals: int) -> str:
    """Word a number, or its absence."""
    return "n/a" if np.isnan(value) else f"{value:.{decimals}{'f' if abs(value) < 1e5 else 'g'}}"


def percent(level: float) -> str:
    """Word a level."""
    return f"{100 * level:g}%"


def p_text(test: HypothesisTest) -> str:
    """Word a p-value."""
    return "p < 0.001" if test.pvalue < 5e-4 else f"p = {test.pvalue:.3f}"


def gain_text(names: tuple[str, str], ratio: float) -> str:
    """Say which has the lower mean loss and by how much, from the first's over the second's."""
    if ratio == 1:
        return f"{names[0]} and {names[1]} have the same mean loss"
    change = _change(_relative(ratio, ratio < 1))
    return f"{names[ratio > 1]} has the lower mean loss, {change} that of {names[ratio < 1]}"


def range_text(coverage: float, ratios: tuple[float, float], of_first: bool) -> str:
    """Word an interval of such ratios, for the loss of the first or of the second."""
    best, worst = sorted(_relative(ratio, of_first) for ratio in ratios)
    if worst == math.inf or best == 0:
        words = f"{_change(best)} at best" if best else f"{_change(worst)} at worst"
        words = "no limits" if (best, worst) == (0, math.inf) else words
    else:
        start, end = _change(worst), _change(best)
        if (side := " " + end.partition(" ")[2]) in (" below", " above"):
            start = start.removesuffix(side)
        words = f"{start} to {end}"
    return f"{percent(coverage)} interval: {words}"


def outlook_text(outlook: Any) -> str:
    """Say what to expect of one pair, from the side of the likelier winner."""
    first = outlook.probability < 0.5
    chance = round(100 * max(outlook.probability, 1 - outlook.probability))
    ends = outlook.interval(_OUTLOOK_COVERAGE)
    if math.isnan(outlook.ratio):
        low, high = sorted(-end if first else end for end in ends)
        interval = f"{percent(_OUTLOOK_COVERAGE)} interval {low:.3g} to {high:.3g}"
        size = f"a lead of about {abs(outlook.difference):.3g} ({interval})"
    elif outlook.ratio in (0, math.inf):
        size = "none at all"
    else:
        size = f"about {_change(_relative(outlook.ratio, first))} that of {outlook.names[first]}"
        size += f" ({range_text(_OUTLOOK_COVERAGE, ends, first)})"
    period = "On the next date" if outlook.ahead == 1 else f"Over the next {outlook.ahead:,} dates"
    return (
        f"{period}, the chance is {'over 99' if chance > 99 else chance}% that "
        f"{outlook.names[not first]} has the lower mean loss; expect {size}."
    )


def _relative(ratio: float, of_first: bool) -> float:
    """Give one loss over the other."""
    return ratio if of_first else 1 / ratio if ratio else math.inf


def _change(relative: float) -> str:
    if relative >= 10:
        return f"{relative:,.0f} times as high" if relative < 1000 else "over 1,000 times as high"
    size = 100 * abs(relative - 1)
    if 0 < relative < 1e-3:  # show the first digit that is not a 9
        return f"{size:.{min(math.ceil(-math.log10(relative)) - 2, 9)}f}% below"
    return f"{size:.1{'f' if size >= 0.1 else 'g'}}% {'above' if relative > 1 else 'below'}"
