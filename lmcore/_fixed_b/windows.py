"""Facts about the kernels that their null distributions depend on."""

import numpy as np

from .. import _backend
from .._arguments import whole_if_close
from .._types import Floats

# The kernels whose variance estimates are never negative.
POSITIVE = ("bartlett", "parzen", "qs", "bohman")


def weights(kernel: str, x: Floats) -> Floats:
    """Evaluate a kernel at x >= 0."""
    values: Floats = _backend.kernels.kernel_weights(kernel, x)
    return values


def has_jump(kernel: str, b: float) -> bool:
    """Tell whether the kernel drops to zero abruptly inside the sample."""
    inside, outside = weights(kernel, np.array([1.0, 1.0 + 1e-9]))
    return b < 1 and bool(abs(inside - outside) > 1e-6)


def bandwidth(b: float, n: int) -> float:
    """Return B = b n, unrounded."""
    return whole_if_close(b * n)
