"""The conclusion on one pair of forecasts, in words."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core import backend
from .._inference.result import ForecastTestResult, lower_loss_text
from .._input.conversion import is_pandas
from .._input.status import Status
from .loss_ratio import LossRatioResult
from .named_losses import need_text
from .outlook import Outlook
from .wording import gain_text, outlook_text, p_text, percent, range_text, rate

LEADING = "low-frequency"
# A sample must hold this many stretches of the horizon's length.
FEWEST_PERIODS = 10
# Of ten equal periods, a forecast that led in so many has won throughout; or nearly so.
_THROUGHOUT, _MOSTLY = 9, 8
_REVERSAL = 2  # periods that it lost at the end
_LARGE = 2  # as a ratio of mean losses


@dataclass
class DifferenceVerdict:
    """What the tests of the loss differential come to. Comparisons of old releases have no more."""

    tests: dict[str, ForecastTestResult]
    level: float
    losses: tuple[Any, ...]  # the two means, beyond that of a perfect forecast
    overlapping: bool

    @property
    def test(self) -> ForecastTestResult:
        """The leading test of the differential, which the oldest comparisons lack."""
        return self.tests.get(LEADING) or self.tests["efb-calibrated"]

    def outcome(self) -> Any:
        """Name the outcome; for a batch, that of each series."""
        pvalue, drifts = self._findings()
        cases = {
            "no result": np.isnan(pvalue),
            "inconclusive": self._is_short() | drifts,
            "difference": pvalue < self.level,
        }
        names = np.select(list(cases.values()), list(cases), "no evidence")
        if is_pandas(labelled := self.test.pvalue):
            return type(labelled)(names, labelled.index)
        return names if names.ndim else names.item()

    def text(self) -> str:
        """Give it in a few sentences."""
        if np.ndim(outcome := self.outcome()):
            return self._of_batch(outcome)
        if outcome == "no result":
            return self._without_result()
        sentences = self._sentences(outcome)
        if self.overlapping:
            sentences.append(
                "The differential looks like that of overlapping errors: if these forecasts are "
                "several steps ahead, give their horizon."
            )
        elif outcome == "inconclusive" and self.test.horizon > 1 and not self._is_short():
            sentences.append("Check too that the horizon is not too low.")
        return " ".join(sentences)

    def _findings(self) -> tuple[Any, Any]:
        """Give the p-value, and whether it is void because the losses drift."""
        test = self.test
        return np.asarray(test.pvalue), np.asarray(test.at_bound) & (np.asarray(test.d) > 0)

    def _is_short(self) -> bool:
        return self.test.n < FEWEST_PERIODS * self.test.horizon

    def _sentences(self, outcome: str) -> list[str]:
        test, (low, high), size = self.test, sorted(self.losses), ""
        if test.mean != 0 and 0 <= low < high < math.inf:
            gain = 100 * (1 - low / high)
            size = f", {gain:.1{'f' if gain >= 0.1 else 'g'}}% below that of "
            size += test.names[test.mean < 0] + self._counted()
        name = "low-frequency test" if test.method == LEADING else "calibrated EFB test"
        conclusion = self._conclusion(outcome, "", "the loss differential", test.d)
        return [
            f"{lower_loss_text(test)}{size}.",
            f"The gap is {self._gap()}, and the {self._side()}{name} gives {p_text(test)}.",
            f"{conclusion[0].upper()}{conclusion[1:]}.",
        ]

    def _counted(self) -> str:
        return ", counting from a perfect forecast" * (self.test.loss == "qlike")

    def _side(self) -> str:
        return "one-sided " * (self.test.alternative != "two-sided")

    def _gap(self) -> str:
        sign = -1 if self.test.mean < 0 else 1
        low, high = sorted(sign * end for end in self.test.confidence_interval(1 - self.level))
        interval = f"{percent(1 - self.level)} interval {low:.3g} to {high:.3g}"
        return f"{abs(self.test.mean):.3g} ({interval})"

    def _conclusion(self, outcome: str, evidence: str, drifting: str, d: float) -> str:
        test, at = self.test, f"at the {percent(self.level)} level"
        if outcome == "difference":
            return f"the difference is significant {at}, even allowing for long memory{evidence}"
        if outcome == "no evidence":
            claim = "of a difference in accuracy"
            if test.alternative != "two-sided":
                claim = f"that {test.names[test.alternative == 'greater']} is more accurate"
            return f"that is no evidence {claim} {at}{evidence}"
        if self._is_short():
            return (
                f"the comparison is inconclusive, since {test.n} observations are too few for "
                f"horizon {test.horizon}: try at least {FEWEST_PERIODS * test.horizon}"
                f"{', or a shorter horizon' if test.horizon > 1 else ''}"
            )
        return (
            f"the comparison is inconclusive, since {drifting} looks non-stationary (d = {d:.2f}): "
            "plot its running sum, and try subperiods, or logarithms or changes of the series"
        )

    def _without_result(self) -> str:
        test = self.test
        cause = "the loss differential does not vary at low frequencies"
        infinite = [name for name, x in zip(test.names, self.losses, strict=True) if math.isinf(x)]
        if test.status == Status.CONSTANT:
            cause = f"their losses differ by {abs(test.mean):.3g} at every date"
            cause = cause if test.mean else "their losses are the same"
        elif test.status == Status.NOT_FINITE and infinite and test.loss != "qlike":
            cause = f"the loss of {' and of '.join(infinite)} is infinite on some date"
        elif test.status == Status.NOT_FINITE:
            other = "not positive as QLIKE needs" if test.loss == "qlike" else "out of its range"
            cause = "a value is missing" + f", or {other}" * bool(need_text(test.loss))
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


@dataclass
class Verdict(DifferenceVerdict):
    """It follows the ratio where the losses have one, and also looks ahead."""

    ratio: LossRatioResult
    outlook: Outlook
    lately_lost: Any
    periods_won: Any
    episode: tuple[str, str] | None
    episode_share: Any

    def _has_ratio(self) -> Any:
        return np.asarray(self.ratio.status) != Status.NEGATIVE_LOSS

    def _findings(self) -> tuple[Any, Any]:
        pvalue, drifts = super()._findings()
        void = np.isin(self.test.status, (Status.CONSTANT, Status.NOT_FINITE))
        pvalue = np.where(self._has_ratio() & ~void, self.ratio.pvalue, pvalue)
        drifts = np.where(self._has_ratio(), self.ratio.at_bound, drifts)
        # However a lead wanders, one that is large, significant and lasting is a difference.
        ratio, lasting = np.asarray(self.ratio.ratio), np.asarray(self.periods_won) >= _THROUGHOUT
        large = (ratio > _LARGE) | (ratio < 1 / _LARGE)
        return pvalue, drifts & ~(large & lasting & (pvalue < self.level))

    def _sentences(self, outcome: str) -> list[str]:
        sentences = [self._on_gain(), self._on_long_run(outcome)]
        if not math.isnan(self.outlook.probability):
            sentences.append(outlook_text(self.outlook))
        return sentences + [self._on_episode()] * bool(self.episode)

    def _on_gain(self) -> str:
        if not self._has_ratio():
            gap = re.sub(r"(\S+) to inf", r"at least \1", self._gap()).replace("-inf to", "at most")
            return f"{lower_loss_text(self.test)}, by {gap}."
        test, coverage = self.ratio, 1 - self.level
        if test.ratio in (0, math.inf):
            perfect, other = test.names[test.ratio > 1], test.names[test.ratio < 1]
            return f"{perfect} has no loss at all, and {other} has."
        interval = range_text(coverage, test.confidence_interval(coverage), test.ratio < 1)
        return f"{gain_text(test.names, test.ratio)}{self._counted()} ({interval})."

    def _on_long_run(self, outcome: str) -> str:
        test: Any = self.ratio if self._has_ratio() else self.test
        evidence = f" ({self._side()}{test.method} test, {p_text(test)})"
        subject, d = "the loss differential", self.test.d
        if not self.test.at_bound:
            subject, d = "the ratio of the losses", test.d
        conclusion = self._conclusion(outcome, evidence, subject, d)
        other = self.test.names[self.test.mean < 0]
        if outcome == "difference" and self.lately_lost >= _REVERSAL:
            return (
                f"Over the whole sample, {conclusion}, but that may not last: {other} was ahead in "
                f"the last {self.lately_lost:.0f} of {self._periods()} equal periods."
            )
        if outcome == "difference" and test.at_bound:
            return f"Its lead {self._record()}, and {conclusion}, but its size may not settle."
        if outcome == "difference":
            return f"That should hold in the long run: {conclusion}."
        against = test.alternative == ("less" if self.test.mean > 0 else "greater")
        if self.periods_won < _MOSTLY or against:
            return f"For the long run, {conclusion}."
        if outcome == "no evidence":
            conclusion = (
                "the losses swing too much for this sample to confirm it for the long run at the "
                f"{percent(self.level)} level{evidence}"
            )
        return f"Its lead {self._record()}, but {conclusion}."

    def _periods(self) -> int:
        return min(self.test.n, backend.kernels.history_periods)

    def _record(self) -> str:
        periods = self._periods()
        won = "all" if self.periods_won == periods else f"{self.periods_won:.0f} of"
        return f"held in {won} {periods} equal periods"

    def _on_episode(self) -> str:
        first, last = self.episode or ("", "")
        when = f"One date, {first}," if first == last else f"One episode, from {first} to {last},"
        if self.episode_share < 1 - 1e-9:
            return f"{when} carries {math.floor(100 * self.episode_share)}% of the gap."
        other = self.test.names[self.test.mean < 0]
        rest = "the two are level" if self.episode_share < 1 + 1e-9 else f"{other} is ahead"
        return f"{when} carries the whole gap: without it, {rest}."
