"""The kernel that estimates memory and long-run variances in one pass."""

from typing import Any, NamedTuple

import numpy as np

from .._core import backend
from .._core.arguments import at_most, boolean, choice, real
from .._core.types import Codes, Flags, Floats, Source
from .._distributions.fixed_b.windows import kernel_name
from .._estimators.settings import DEFAULT_BOUNDS
from .._input.batch import Batch

# Tests of the mean clip an estimated d to this.
D_LIMIT = 0.49
_AUTOMATIC_RULES = [rule for rule in backend.kernels.bandwidth_rules if rule != "fixed"]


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
            rule = choice("bandwidth", bandwidth, _AUTOMATIC_RULES)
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
    shares: Floats  # a row for each series: of the low-frequency bands, or the results of `own`


class Request(NamedTuple):
    """One analysis: d is estimated or given, and the variance comes from MAC or a kernel."""

    whittle: WhittleSpec | None = None
    given_d: Floats | None = None
    mac_m: int = 0
    d_limit: float = D_LIMIT
    kernel: KernelSpec | None = None
    allow_negative: bool = False
    horizon: int = 0  # if set, the low-frequency bands take the place of a variance
    own: tuple[int, int, int] | None = None  # a compiled function: address, ordinates, results
    cosines: int = 0  # if set, the sum of so many squared cosine transforms is the variance


def analyse_source(
    source: Source,
    requests: list[Request],
    workers: int,
    single: bool = False,
    steady: bool = False,
) -> list[Analysis]:
    """Serve all the requests in one pass, with one periodogram.

    If ``steady``, the bits of a result do not depend on the other requests.
    """
    found = backend.kernels.analyse(source, requests, single, workers, steady)
    return [Analysis(*columns) for columns in found]


def analyse(batch: Batch, request: Request, workers: int) -> Analysis:
    """Serve one request."""
    pieces, done, given = [], 0, request.given_d
    for source in batch.sources():
        if given is not None and given.size != source.count:
            request = request._replace(given_d=given[done : done + source.count])
        done += source.count
        pieces += analyse_source(source, [request], workers, not batch.shape)
    if len(pieces) == 1:
        return pieces[0]
    return Analysis(*(np.concatenate(parts) for parts in zip(*pieces, strict=True)))
