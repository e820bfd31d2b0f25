"""The kernel that estimates memory and long-run variances in one pass."""

from typing import Any, NamedTuple

import numpy as np

from . import _backend
from ._arguments import at_most, boolean, choice, real
from ._batch import Batch
from ._types import Codes, Flags, Floats

# Tests of the mean clip an estimated d to this.
D_LIMIT = 0.49
DEFAULT_BOUNDS = (-1.0, 2.2)

_KERNEL_ALIASES = {"quadratic-spectral": "qs", "truncated": "rectangular"}


def kernel_name(kernel: Any) -> str:
    """Check ``kernel=``."""
    if isinstance(kernel, str):
        kernel = _KERNEL_ALIASES.get(kernel.lower().replace("_", "-"), kernel)
    return choice("kernel", kernel, _backend.kernels.kernel_names)


class WhittleSpec(NamedTuple):
    """A local Whittle estimate to make."""

    m: int
    lower: float = DEFAULT_BOUNDS[0]
    upper: float = DEFAULT_BOUNDS[1]


class KernelSpec(NamedTuple):
    """A kernel estimate of the long-run variance to make."""

    kernel: str
    rule: str
    bandwidth: float
    prewhiten: bool = False

    @classmethod
    def checked(cls, n: int, kernel: Any, bandwidth: Any, prewhiten: Any) -> "KernelSpec":
        """Build from the users' arguments."""
        kernel = kernel_name(kernel)
        prewhiten = boolean("prewhiten", prewhiten)
        if isinstance(bandwidth, str):
            rule = choice("bandwidth", bandwidth, ("andrews", "nw94", "nw94-integer"))
            return cls(kernel, rule, 0.0, prewhiten)
        if real("bandwidth", bandwidth) < 0:
            raise ValueError(f"bandwidth must not be negative; got {bandwidth}.")
        if kernel == "rectangular":
            # The autocovariances of a centred series sum to zero over all lags.
            at_most("The rectangular bandwidth", int(bandwidth), n - 2, n)
        at_most("bandwidth", bandwidth, n, n)
        return cls(kernel, "fixed", float(bandwidth), prewhiten)


class Analysis(NamedTuple):
    """Flat arrays with one element per series; NaN where not asked for, or failed."""

    mean: Floats
    d: Floats
    objective: Floats
    variance: Floats
    bandwidth: Floats
    standard_error: Floats
    at_bound: Flags
    status: Codes


def analyse(
    batch: Batch,
    workers: int,
    *,
    d: WhittleSpec | Floats | None = None,
    mac_m: int = 0,
    d_limit: float = D_LIMIT,
    kernel: KernelSpec | None = None,
    allow_negative: bool = False,
) -> Analysis:
    """Estimate d or take it as given, and the variance by MAC or by a kernel."""
    whittle, given = (d, None) if isinstance(d, WhittleSpec) else (None, d)
    pieces, done = [], 0
    for source in batch.sources():
        own_d = None if given is None else given[done : done + source.count]
        done += source.count
        pieces.append(
            _backend.kernels.analyse(
                source,
                not batch.shape,
                whittle,
                own_d,
                mac_m,
                d_limit,
                kernel,
                allow_negative,
                workers,
            )
        )
    if len(pieces) == 1:
        return Analysis(*pieces[0])
    return Analysis(*(np.concatenate(parts) for parts in zip(*pieces, strict=True)))
