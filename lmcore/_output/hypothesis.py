"""The result of a test, and the base of those that have more to say."""

from dataclasses import field
from typing import Any, Self

import numpy as np

from .._core.arguments import probability
from .._core.public import public_in
from .._core.types import Floats, PerSeries
from .._input.batch import Batch
from .axes import Code, State, Varying
from .result import Result, record


@public_in("lmcore")
@record
class HypothesisTest(Result[PerSeries]):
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
    status: Code
    method: str
    n: int
    _null: State[Any] = field(default=None, repr=False)

    def critical_value(self, level: float = 0.05) -> Varying:
        """Give the value of the statistic at which the p-value equals the level.

        The test rejects above it; with ``alternative="less"`` below it, and if it is two-sided,
        where the absolute value of the statistic is above it.

        Parameters
        ----------
        level : float
            The significance level.

        Returns
        -------
        float
            For a batch, one for each series if they can differ.

        Examples
        --------
        >>> round(lm.kpss_test(lm.simulate.arfima(500, d=0.0, rng=1)).critical_value(), 3)
        0.461
        """
        size = self._cutoff(probability("level", level))
        return -size if self._side == "less" else size

    @classmethod
    def _against(cls, null: Any, batch: Batch, statistic: Floats, /, **columns: Any) -> Self:
        """Do as `Result._of` does, for a test that rejects in the upper tail of this null."""
        return cls._of(batch, statistic=statistic, pvalue=null.sf(statistic), _null=null, **columns)

    @property
    def _side(self) -> str:
        return getattr(self, "alternative", "greater")

    def _distribution(self) -> Any:
        """Give the null distribution, which has ``sf`` and ``isf``; None if there is no one."""
        return self._null

    def _cutoff(self, level: float) -> Any:
        if (null := self._distribution()) is None:
            raise ValueError(
                f"This result of {self.method!r} has no critical value: its p-value comes from a "
                "bootstrap or from several tests, or an earlier release stored it. Use pvalue."
            )
        return self._spread(null.isf(level / 2 if self._side == "two-sided" else level))

    def _spread(self, values: Any) -> Any:
        """Give values by series the shape, the labels and the NaN of the statistic."""
        if not np.ndim(values):
            return float(values)
        shape = np.shape(self.statistic)
        return 0 * self.statistic + (values.item() if values.size == 1 else values.reshape(shape))
