"""What became of each series, and the errors and warnings that follow."""

from enum import IntEnum

import numpy as np

from .._core import backend
from .._core.arguments import DataError
from .._core.public import public_in
from .._core.types import Codes, Floats
from .._core.warnings import DegenerateSeriesWarning, warn
from .batch import Batch

_CODES = backend.kernels.statuses


@public_in("lmcore")
class Status(IntEnum):
    """Why a series has a result or NaN. The ``status`` field of a batch holds these codes.

    Examples
    --------
    >>> x = [[1, 3, 2, 5, 4, 7, 6, 9], [1, 3, 2, np.nan, 4, 7, 6, 9]]
    >>> [lm.Status(code).name for code in lm.gph(x, nan_policy="propagate").status]
    ['OK', 'NOT_FINITE']
    """

    OK = _CODES["ok"]
    NOT_FINITE = _CODES["not-finite"]
    CONSTANT = _CODES["constant"]
    NO_POWER = _CODES["no-power"]
    NEGATIVE_VARIANCE = _CODES["negative-variance"]
    ZERO_VARIANCE = _CODES["zero-variance"]
    OUT_OF_RANGE = _CODES["out-of-range"]
    NO_MEMORY_ESTIMATE = _CODES["no-memory-estimate"]
    COLLINEAR = _CODES["collinear"]
    NO_FORECAST = _CODES["no-forecast"]
    TOO_SHORT = _CODES["too-short"]
    CONSTANT_SQUARES = _CODES["constant-squares"]
    NEGATIVE_LOSS = _CODES["negative-loss"]


BY_CODE = tuple(Status)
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
    Status.NEGATIVE_LOSS: "has a negative loss, and so no ratio; use compare_losses",
    Status.NO_FORECAST: "gives no finite forecast",
}


def cause_text(status: Status) -> str:
    """Word a failure, to follow the name of the series."""
    return _CAUSES[status]


def report(batch: Batch, codes: Codes, propagate: bool = False) -> None:
    """Raise for non-finite data and for a degenerate single series; warn once for a batch."""
    if not np.count_nonzero(codes):
        return
    not_finite = codes == Status.NOT_FINITE
    if not (propagate or batch.propagate) and not_finite.any():
        raise DataError(
            f"{batch.not_finite_message(int(not_finite.argmax()))} Fill or remove it, or pass "
            "nan_policy='propagate' to get NaN for that series."
        )
    if not (failed := (codes != Status.OK) & ~not_finite).any():
        return
    first = int(failed.argmax())
    cause = _CAUSES[Status(codes[first])]
    if not batch.shape:
        constant = codes[first] == Status.CONSTANT
        raise ValueError(batch.constant_message() if constant else f"{batch.name} {cause}.")
    warn(
        f"The result is NaN for {batch.tally(failed)} in {batch.name}. "
        f"The first, {batch.series_text(first)}, {cause}.",
        DegenerateSeriesWarning,
        failed,
    )


def report_rows(batch: Batch, rows: Floats, codes: Codes) -> None:
    """`report`, for kernels that give a row per series; failed rows become NaN."""
    if np.count_nonzero(codes):
        report(batch, codes)
        rows[codes != Status.OK] = np.nan
