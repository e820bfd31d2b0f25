"""What the searches for constants share."""

from collections.abc import Callable

import numpy as np
from designs import Floats
from scipy import special


def rejects(pvalues: Floats, level: Floats | float, smoothing: float = 0.0) -> Floats:
    """Give 1 below the level and 0 above it, or a smooth step in the log of the p-value."""
    if not smoothing:
        return (pvalues < level).astype(float)
    return special.expit(np.log(level / np.maximum(pvalues, 1e-30)) / smoothing)


def with_error(function: Callable[[Floats], float], blocks: Floats) -> str:
    """Word a function of the mean of independent blocks, with its jackknife standard error."""
    count = len(blocks)
    without_one = [function(rest) for rest in (blocks.sum(axis=0) - blocks) / (count - 1)]
    error = np.sqrt((count - 1) * np.var(without_one))
    return f"{function(blocks.mean(axis=0)):.4f} ({error:.4f})"


def gain(function: Callable[[Floats], float], blocks: Floats, place: int) -> str:
    """Word how far a candidate exceeds the first. The axes are the block and the candidate."""
    return with_error(lambda mean: function(mean[place]) - function(mean[0]), blocks)
