"""The conclusion on one pair of forecasts, in words."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._inference.result import ForecastTestResult, lower_loss_text
from .._input.conversion import is_pandas
from .._input.status import Status
from .wording import p_text, percent, rate

LEADING = "low-frequency"
# A sample must hold this many stretches of the horizon's length.
_FEWEST_PERIODS = 10


class Verdict(NamedTuple):
    """What the tests of a benchmark against one rival come to."""

    tests: dict[str, ForecastTestResult]
    level: float
    losses: tuple[Any, ...]  # the two means, beyond that of a perfect forecast
    overlapping: bool

    @property
    def test(self) -> ForecastTestResult:
        """The test that is followed. A stored comparison may lack the leading one."""
        return self.tests.get(LEADING) or self.tests["efb-calibrated"]

    def outcome(self) -> Any:
        """Name the outcome; for a batch, that of each series."""
        test = self.test
        pvalue = np.asarray(test.pvalue)
        cases = {
            "no result": np.isnan(pvalue),
            "inconclusive": self._is_short() | self._drifts(),
            "difference": pvalue < self.level,
        }
        names = np.select(list(cases.values()), list(cases), "no evidence")
        if is_pandas(test.pvalue):
            return type(test.pvalue)(names, test.pvalue.index)
        return names if names.ndim else names.item()

    def text(self) -> str:
        """Give it in a few sentences."""
        test, outcome = self.test, self.outcome()
        if np.ndim(outcome):
            return self._of_batch(outcome)
        if outcome == "no result":
            return self._without_result()
        sentences = [self._on_losses(), self._on_test(), self._conclusion(outcome)]
        if self.overlapping:
            sentences.append(
                "The differential looks like that of overlapping errors: if these forecasts are "
                "several steps ahead, give their horizon."
            )
        elif outcome == "inconclusive" and test.horizon > 1 and not self._is_short():
            sentences[-1] += " Check too that the horizon is not too low."
        return " ".join(sentences)

    def _is_short(self) -> bool:
        return self.test.n < _FEWEST_PERIODS * self.test.horizon

    def _drifts(self) -> Any:
        return np.asarray(self.test.at_bound) & (np.asarray(self.test.d) > 0)

    def _on_losses(self) -> str:
        test, (low, high) = self.test, sorted(self.losses)
        if test.mean == 0 or not 0 <= low < high < math.inf:
            return f"{lower_loss_text(test)}."
        gain = 100 * (1 - low / high)
        size = f"{gain:.1f}" if gain >= 0.1 else f"{gain:.1g}"
        counted = ", counting from a perfect forecast" if test.loss == "qlike" else ""
        return (
            f"{lower_loss_text(test)}, {size}% below that of {test.names[test.mean < 0]}{counted}."
        )

    def _on_test(self) -> str:
        test = self.test
        sign = -1 if test.mean < 0 else 1
        low, high = sorted(sign * end for end in test.confidence_interval(1 - self.level))
        name = "low-frequency test" if test.method == LEADING else "calibrated EFB test"
        side = "" if test.alternative == "two-sided" else "one-sided "
        return (
            f"The gap is {abs(test.mean):.3g} ({percent(1 - self.level)} interval {low:.3g} to "
            f"{high:.3g}), and the {side}{name} gives {p_text(test)}."
        )

    def _conclusion(self, outcome: str) -> str:
        test, at = self.test, f"at the {percent(self.level)} level"
        if outcome == "difference":
            return f"The difference is significant {at}, even allowing for long memory."
        if outcome == "no evidence":
            claim = "of a difference in accuracy"
            if test.alternative != "two-sided":
                claim = f"that {test.names[test.alternative == 'greater']} is more accurate"
            return f"That is no evidence {claim} {at}."
        if self._is_short():
            return (
                f"The comparison is inconclusive, since {test.n} observations are too few for "
                f"horizon {test.horizon}: try at least {_FEWEST_PERIODS * test.horizon}"
                f"{', or a shorter horizon' if test.horizon > 1 else ''}."
            )
        return (
            "The comparison is inconclusive, since the loss differential looks non-stationary "
            f"(d = {test.d:.2f}): plot its running sum, and try subperiods, or logarithms or "
            "changes of the series."
        )

    def _without_result(self) -> str:
        test = self.test
        cause = "the loss differential does not vary at low frequencies"
        if test.status == Status.CONSTANT:
            cause = f"their losses differ by {abs(test.mean):.3g} at every date"
            cause = cause if test.mean else "their losses are the same"
        elif test.status == Status.NOT_FINITE:
            cause = "a value is missing" + ", or not positive as QLIKE needs" * (
                test.loss == "qlike"
            )
        return "There is no result for {} against {}: {}.".format(*test.names, cause)

    def _of_batch(self, outcomes: Any) -> str:
        hac, mac, efb = (rate(self.tests[k], self.level) for k in ("hac", "mac q=0.8", "efb b=0.6"))
        counts = {name: f"{np.sum(outcomes == name):,}" for name in ("difference", "inconclusive")}
        return (
            f"{lower_loss_text(self.test)}. The difference is significant at the "
            f"{percent(self.level)} level in {counts['difference']}, and the comparison is "
            f"inconclusive in {counts['inconclusive']}. Equal accuracy is rejected in {hac} "
            f"by HAC, {mac} by MAC and {efb} by EFB."
        )
