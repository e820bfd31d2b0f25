"""Facts about the kernels that their null distributions depend on."""

from functools import lru_cache
from typing import Any, cast

import numpy as np

from ..._core import backend
from ..._core.arguments import choice, whole_if_close
from ..._core.choices import KernelName
from ..._core.types import Floats

# The kernels whose variance estimates are never negative.
POSITIVE = ("bartlett", "parzen", "qs", "bohman")
_KERNEL_ALIASES = {"quadratic-spectral": "qs", "truncated": "rectangular"}


def kernel_name(kernel: Any) -> KernelName:
    """Check ``kernel=``."""
    if isinstance(kernel, str):
        kernel = _KERNEL_ALIASES.get(kernel.lower().replace("_", "-"), kernel)
    return cast(KernelName, choice("kernel", kernel, backend.kernels.kernel_names))


def weights(kernel: str, x: Floats) -> Floats:
    """Evaluate a kernel at x >= 0."""
    values: Floats = backend.kernels.kernel_weights(kernel, x)
    return values


@lru_cache(maxsize=256)
def has_jump(kernel: str, b: float) -> bool:
    """Tell whether the kernel drops to zero abruptly inside the sample."""
    inside, outside = weights(kernel, np.array([1.0, 1.0 + 1e-9]))
    return b < 1 and bool(abs(inside - outside) > 1e-6)


@lru_cache(maxsize=256)
def is_flat(kernel: str, b: float, n: int | None) -> bool:
    """Tell whether every lag in the sample has full weight."""
    longest_lag = 1 / b if n is None else (n - 1) / bandwidth(b, n)
    return bool(weights(kernel, np.array([longest_lag]))[0] == 1)


def bandwidth(b: float, n: int) -> float:
    """Return B = b n, unrounded."""
    return whole_if_close(b * n)
