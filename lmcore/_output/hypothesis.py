"""The result of a test that needs no class of its own, and the base of some that do."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from .._core.public import public_in
from .._core.types import Codes, PerSeries
from .._input.batch import Batch
from .._input.status import status_field
from .result import Result


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HypothesisTest(Result):
    """The result of a test. A batch has arrays in the fields up to ``status``.

    Attributes
    ----------
    statistic, pvalue : float
        As the test's function describes them.
    status : Status
        Why a series has NaN.
    method : str
        The test, or its variant.
    n : int
        The number of observations.

    Examples
    --------
    >>> x = lm.simulate.arfima(500, d=0.0, rng=1)
    >>> result = lm.kpss_test(x)
    >>> isinstance(result, lm.HypothesisTest), round(result.pvalue, 2)
    (True, 0.27)
    """

    statistic: PerSeries
    pvalue: PerSeries
    status: PerSeries
    method: str
    n: int


def batch_fields(batch: Batch, codes: Codes, **columns: NDArray[Any]) -> dict[str, Any]:
    """Shape a value for each series, and add ``status`` and ``n``."""
    shaped = {name: batch.per_series(values) for name, values in columns.items()}
    return shaped | {"status": status_field(batch, codes), "n": batch.n}
