"""What became of each series, and the errors and warnings that follow."""

from enum import IntEnum

import numpy as np

from ._arguments import choice
from ._batch import Batch
from ._public import public_in
from ._types import Codes, Floats, PerSeries
from ._warnings import DegenerateSeriesWarning, warn


@public_in("lmcore")
class Status(IntEnum):
    """Why a series has a result or NaN. The ``status`` field of a batch holds these codes."""

    OK = 0
    NOT_FINITE = 1
    CONSTANT = 2
    NO_POWER = 3
    NEGATIVE_VARIANCE = 4
    ZERO_VARIANCE = 5
    OUT_OF_RANGE = 6
    NO_MEMORY_ESTIMATE = 7
    COLLINEAR = 8
    NO_FORECAST = 9
    TOO_SHORT = 10
    CONSTANT_SQUARES = 11


_BY_CODE = tuple(Status)
_CAUSES = {
    Status.CONSTANT: "is constant",
    Status.NO_POWER: (
        "has no variation at the frequencies used, as with an exact cycle or trend; "
        "use more frequencies"
    ),
    Status.NEGATIVE_VARIANCE: (
        "has a negative long-run variance estimate with this kernel and bandwidth; "
        "use the Bartlett kernel (kernel='bartlett'), which is never negative"
    ),
    Status.ZERO_VARIANCE: (
        "has a long-run variance estimate of zero, as when the bandwidth spans the sample or the "
        "series is an exact trend; use the Bartlett kernel with a smaller, fixed bandwidth"
    ),
    Status.OUT_OF_RANGE: "leads to numbers outside the range of double precision; rescale it",
    Status.NO_MEMORY_ESTIMATE: "has no finite value of d; check the d that was passed",
    Status.COLLINEAR: "has collinear regressors, as with an exact trend or a constant regressor",
    Status.CONSTANT_SQUARES: "has constant squares, so there is no variance to test",
    Status.NO_FORECAST: "gives no finite forecast",
}


def cause_text(status: Status) -> str:
    """Word a failure, to follow the name of the series."""
    return _CAUSES[status]


def propagates(nan_policy: str) -> bool:
    """Check ``nan_policy=``, and say whether non-finite series pass as NaN."""
    if type(nan_policy) is str and nan_policy == "raise":
        return False
    return choice("nan_policy", nan_policy, ("raise", "propagate")) == "propagate"


def report(batch: Batch, codes: Codes, propagate: bool) -> None:
    """Raise for non-finite data and for a degenerate single series; warn once for a batch."""
    if not np.count_nonzero(codes):
        return
    not_finite = codes == Status.NOT_FINITE
    if not propagate and not_finite.any():
        raise ValueError(
            f"{batch.not_finite_message(int(not_finite.argmax()))} Fill or remove it, or pass "
            "nan_policy='propagate' to get NaN for that series."
        )
    failed = np.flatnonzero((codes != Status.OK) & ~not_finite)
    if not failed.size:
        return
    first = Status(codes[failed[0]])
    if not batch.shape:
        if first is Status.CONSTANT:
            raise ValueError(batch.constant_message())
        raise ValueError(f"{batch.name} {_CAUSES[first]}.")
    warn(
        f"The result is NaN for {failed.size} of {batch.count} series in {batch.name}. "
        f"The first, {batch.series_text(int(failed[0]))}, {_CAUSES[first]}.",
        DegenerateSeriesWarning,
    )


def report_rows(batch: Batch, rows: Floats, codes: Codes, propagate: bool) -> None:
    """`report`, for kernels that give a row per series; failed rows become NaN."""
    if np.count_nonzero(codes):
        report(batch, codes, propagate)
        rows[codes != Status.OK] = np.nan


def status_field(batch: Batch, codes: Codes) -> PerSeries:
    """Shape the codes for a result."""
    return batch.per_series(codes) if batch.shape else _BY_CODE[codes.item()]
