"""The result of a comparison of forecasts, and how it prints."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.public import public_in
from .._core.types import PerSeries
from .._inference.test_result import ForecastTestResult, lower_loss_text
from .._input.status import Status
from .._output.table import Table, Tabular, tidy

_WIDTH = 100
_ROBUST = ("mac", "efb")
# The verdict follows the default settings of the two robust tests, and HAC for the classic view.
_MAC, _EFB, _HAC = "mac q=0.8", "efb b=0.6", "hac"
_CALIBRATED = "efb-calibrated"
_TITLES = {"dm": "DM", "hln": "HLN", "hac": "HAC", "fixed-b": "FB", "mac": "MAC", "efb": "EFB"}
_TITLES[_CALIBRATED] = "Calibrated EFB"

_Tests = dict[str, ForecastTestResult]
_Row = tuple[str, Callable[[ForecastTestResult], str]]


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Tabular):
    """The result of `compare`. It prints as a table with a verdict.

    Attributes
    ----------
    benchmark : str
        The name of the first forecast. The others are its rivals.
    level : float
        The significance level.
    mean_loss : dict
        By forecast.
    standardized_mean : dict
        By rival: the mean of the loss differential over its standard deviation.
    d : dict
        By rival: the memory of the loss differential, before any clipping.
    tests : dict of dict of ForecastTestResult
        By rival, and then by "dm", "hln", "hac", "fixed-b b=0.2", "mac q=0.7", "mac q=0.75",
        "mac q=0.8", "efb b=0.2", "efb b=0.4", "efb b=0.6", "efb b=0.8" and "efb-calibrated". A
        test whose variance estimate fails has NaN, and its ``status`` says why.
    """

    benchmark: str
    level: float
    mean_loss: dict[str, PerSeries]
    standardized_mean: dict[str, PerSeries]
    d: dict[str, PerSeries]
    tests: dict[str, dict[str, ForecastTestResult]]

    @property
    def verdict(self) -> str:
        """The conclusion in words, with one line for each rival."""
        return "\n".join(_verdict(tests, self.level) for tests in self.tests.values())

    def table(self) -> Table:
        """Give a row for each rival and test; for a batch, with the share of rejections.

        Returns
        -------
        Table
        """
        records = []
        for rival, tests in self.tests.items():
            for label, test in tests.items():
                record = {"benchmark": self.benchmark, "rival": rival, "test": label}
                if np.ndim(test.pvalue):
                    figures = {"rejection_rate": _share(test, self.level)}
                    figures["failed"] = int(np.isnan(test.pvalue).sum())
                else:
                    figures = {"statistic": test.statistic, "d": test.d, "pvalue": test.pvalue}
                    figures["critical_value"] = test.critical_value(self.level)
                records.append(record | figures)
        return tidy(records, note=self.verdict)

    def __repr__(self) -> str:
        return "\n\n\n".join(map(self._section, self.tests))

    def _section(self, rival: str) -> str:
        tests = self.tests[rival]
        first, batch = tests[_EFB], bool(np.ndim(self.d[rival]))
        sides = {
            "two-sided": "two-sided",
            "greater": f"one-sided ({rival} is better)",
            "less": f"one-sided ({self.benchmark} is better)",
        }
        loss = first.loss.upper() if first.loss in ("mse", "mae", "qlike") else first.loss
        figures = [
            (f"mean loss of {self.benchmark}", self.mean_loss[self.benchmark], ".5g"),
            (f"mean loss of {rival}", self.mean_loss[rival], ".5g"),
            ("loss differential: mean / s.d.", self.standardized_mean[rival], ".4f"),
            ("loss differential: memory d", self.d[rival], ".5f"),
        ]
        width = max(len(name) for name, _, _ in figures)
        parts = [
            f"{self.benchmark} against {rival}: {loss} loss, n = {first.n}, "
            f"horizon {first.horizon}, {sides[first.alternative]}"
            + (f", averaged over {first.mean.size:,} series" if batch else ""),
            "\n".join(f"  {name:<{width}}  {_average(x):>9{form}}" for name, x, form in figures),
            _table(tests, self._batch_rows() if batch else self._single_rows()),
        ]
        notes = [f"HAC, FB and EFB use the {first.kernel} kernel.", *_failures(tests)]
        if not batch:
            notes.insert(0, f"* significant at {_percent(self.level)}.")
        parts[-1] += "\n" + textwrap.fill(" ".join(notes), _WIDTH)
        parts.append(textwrap.fill(self._calibrated_line(tests[_CALIBRATED]), _WIDTH))
        verdict = f"Verdict: {_verdict(tests, self.level)}"
        return "\n\n".join([*parts, textwrap.fill(verdict, _WIDTH, break_on_hyphens=False)])

    def _calibrated_line(self, test: ForecastTestResult) -> str:
        if np.ndim(test.pvalue):
            finding = f"rejects at {_percent(self.level)} in {_rate(test, self.level)}"
        elif np.isnan(test.pvalue):
            finding = "no result"
        else:
            finding = (
                f"critical value {_number(test.critical_value(self.level), 2)}, {_p_text(test)}"
            )
        return f"Calibrated EFB (b=0.6), which allows for the error in d: {finding}."

    def _single_rows(self) -> list[_Row]:
        level = self.level
        return [
            ("t", lambda test: _number(test.statistic, 4) + ("*" if test.pvalue < level else " ")),
            ("critical", lambda test: f"({_number(test.critical_value(level), 2)})"),
            (
                "p-value",
                lambda test: "<0.001 " if test.pvalue < 5e-4 else _number(test.pvalue, 3) + " ",
            ),
        ]

    def _batch_rows(self) -> list[_Row]:
        return [(f"rejects at {_percent(self.level)}", lambda test: _rate(test, self.level) + " ")]


def _table(tests: _Tests, rows: list[_Row]) -> str:
    stub = max(len(name) for name, _ in rows)
    lines = [name.ljust(stub) for name in ("", "", "", *(name for name, _ in rows))]
    for title, robust in (("Short-memory inference", False), ("Long-memory inference", True)):
        columns = [
            [
                f"{_TITLES[test.method]} ",
                f"{label.partition(' ')[2]} ",
                *(cell(test) for _, cell in rows),
            ]
            for label, test in tests.items()
            if (test.method in _ROBUST) == robust and label != _CALIBRATED
        ]
        widths = [max(map(len, column)) + 1 for column in columns]
        panel = ["".join(map(str.rjust, line, widths)) for line in zip(*columns, strict=True)]
        panel.insert(0, f" {title}".ljust(sum(widths)))
        lines = [f"{left} |{right}" for left, right in zip(lines, panel, strict=True)]
    lines.insert(3, "".join("+" if mark == "|" else "-" for mark in lines[1]))
    return "\n".join(line.rstrip() for line in lines)


def _failures(tests: _Tests) -> list[str]:
    """Word the tests that have no result although the data are sound."""
    notes = []
    for status, size in ((Status.NEGATIVE_VARIANCE, "negative"), (Status.ZERO_VARIANCE, "zero")):
        for test in tests.values():
            if failed := np.count_nonzero(np.asarray(test.status) == status):
                share = f" in {failed:,} series" if np.ndim(test.status) else ""
                notes.append(
                    f"{_TITLES[test.method]} is undefined{share}: its variance estimate is {size}; "
                    "rely on the tests with the Bartlett kernel."
                )
    return notes


def _verdict(tests: _Tests, level: float) -> str:
    mac, efb, hac = tests[_MAC], tests[_EFB], tests[_HAC]
    opening, at = lower_loss_text(efb), f"at the {_percent(level)} level"
    if np.ndim(efb.pvalue):
        return (
            f"{opening}. Equal accuracy is rejected {at} in {_rate(hac, level)} of them by HAC, "
            f"{_rate(mac, level)} by MAC and {_rate(efb, level)} by EFB."
        )
    if np.isnan(mac.pvalue) or np.isnan(efb.pvalue):
        return f"{opening}, and the long-memory tests have no result."
    evidence = f"(MAC {_p_text(mac)}, EFB {_p_text(efb)})"
    rejections = (mac.pvalue < level) + (efb.pvalue < level)
    if rejections == 2:
        text = (
            f"{opening}, and the difference is significant {at}, even allowing for long memory "
            f"{evidence}."
        )
    elif rejections == 1:
        text = (
            f"{opening}, but the evidence is mixed: only one long-memory test rejects {at} "
            f"{evidence}. MAC has more power, and EFB holds its level better."
        )
    else:
        text = f"{opening}, but the long-memory tests do not reject equal accuracy {at} {evidence}."
        if hac.pvalue < level:
            text += f" The classic HAC test does ({_p_text(hac)})"
            text += f"; with d = {efb.d:.2f} it rejects too often." if efb.d > 0 else "."
    if efb.at_bound:
        cause = "looks non-stationary" if efb.d > 0 else "looks over-differenced"
        text += (
            f" Take this with care: the loss differential {cause}, and d was set to {efb.d:.2f}."
        )
    return text


def _average(values: Any) -> float:
    finite = np.asarray(values)[np.isfinite(values)]
    return float(finite.mean()) if finite.size else np.nan


def _share(test: ForecastTestResult, level: float) -> float:
    pvalues = np.asarray(test.pvalue)
    return _average(np.where(np.isnan(pvalues), np.nan, pvalues < level))


def _rate(test: ForecastTestResult, level: float) -> str:
    rate = _share(test, level)
    return "n/a" if np.isnan(rate) else f"{rate:.1%}"


def _number(value: float, decimals: int) -> str:
    return "n/a" if np.isnan(value) else f"{value:.{decimals}{'f' if abs(value) < 1e5 else 'g'}}"


def _percent(level: float) -> str:
    return f"{100 * level:g}%"


def _p_text(test: ForecastTestResult) -> str:
    return "p < 0.001" if test.pvalue < 5e-4 else f"p = {test.pvalue:.3f}"
