"""The result of a comparison of forecasts, and how it prints."""

import textwrap
from collections.abc import Callable
from typing import Annotated, Any, Self

import numpy as np

from .._core.public import public_in
from .._core.types import Columns, Floats, PerSeries
from .._inference.plug_in import mac_limited
from .._inference.result import ForecastTestResult, memory_text
from .._input.calendar import label_span
from .._input.status import Status
from .._output.axes import OWN, Varying
from .._output.columns import by_series
from .._output.result import Result, record
from .._output.table import Table, tidy
from .loss_ratio import LossRatioResult
from .named_losses import loss_title
from .outlook import Outlook
from .overview import overview
from .ranking import Ranking
from .verdict import LEADING, DifferenceVerdict, Verdict
from .wording import average, number, p_text, percent, rate, share

_WIDTH = 100
_ROBUST = ("mac", "efb")
_EFB = "efb b=0.6"
_CALIBRATED = "efb-calibrated"
_TITLES = {"dm": "DM", "hln": "HLN", "hac": "HAC", "fixed-b": "FB", "mac": "MAC", "efb": "EFB"}
_TITLES[_CALIBRATED] = "Calibrated EFB"
_LACKING: Any = None  # in the comparisons of earlier releases
_WHY_THEY_DIFFER = (
    "The published tests below may disagree with the verdict: the short-memory ones reject too "
    "often when losses persist, and all can miss a large ratio, since they test the difference."
)

_Tests = dict[str, ForecastTestResult]
_Row = tuple[str, Callable[[ForecastTestResult], str]]


@public_in("lmcore")
@record
class Comparison(Result[PerSeries]):
    """The result of `compare`. It prints as a verdict, and then a table of the published tests.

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
        "mac q=0.8", "efb b=0.2", "efb b=0.4", "efb b=0.6", "efb b=0.8", "efb-calibrated" and
        "low-frequency". A test whose variance estimate fails has NaN, and its ``status`` says why.
    ratio_tests, outlooks : dict
        By rival: the `LossRatioResult` and the `Outlook`, with the benchmark's loss as loss1. The
        first has NaN for a loss that is negative anywhere. These and the next two fields are None
        in a comparison that an earlier release stored.
    periods_won : dict
        By rival: in how many of ten equal periods the forecast with the lower mean loss had it too.
    episodes, episode_share : dict
        By rival: the first and the last date of an episode that carries most of the gap between the
        mean losses, and its share of that gap; None and NaN if there is no such episode.
    actual : str
        The name of the outcomes; empty if losses were compared.
    span : (str, str) or None
        The first and the last date, if the data have labels.
    least_loss : float
        The mean loss of a perfect forecast under QLIKE, from which percentages count; otherwise 0.
    overlapping : tuple of str
        The rivals whose differential looks like that of multi-step forecasts, although the horizon
        is 1.
    ranking : Ranking or None
        The table of three or more forecasts, with p-values that allow for their number.

    References
    ----------
    Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> forecasts = {"rough": actual + 2 * a, "sharp": actual + b}
    >>> round(lm.compare(actual, forecasts).tests["sharp"]["low-frequency"].statistic, 1)
    8.6
    """

    benchmark: str
    level: float
    mean_loss: dict[str, PerSeries]
    standardized_mean: dict[str, PerSeries]
    d: dict[str, PerSeries]
    tests: dict[str, dict[str, ForecastTestResult[PerSeries]]]
    actual: str = "actual"
    span: Annotated[tuple[str, str] | None, OWN] = None
    least_loss: Varying = 0.0
    overlapping: Annotated[tuple[str, ...], OWN] = ()
    ranking: Ranking[PerSeries] | None = None
    ratio_tests: dict[str, LossRatioResult[PerSeries]] = _LACKING
    outlooks: dict[str, Outlook[PerSeries]] = _LACKING
    periods_won: dict[str, PerSeries] = _LACKING
    episodes: Annotated[dict[str, tuple[str, str] | None], OWN] = _LACKING
    episode_share: dict[str, PerSeries] = _LACKING
    _overlapping: Varying = None  # flags by rival
    _episodes: Varying = None  # by rival, the first and the last position
    _lately_lost: Varying = None  # by rival, the last periods in a row that the leader lost
    _dates: Any = None  # of a batch, for its series

    @property
    def outcomes(self) -> dict[str, Varying]:
        """By rival: "difference", "no evidence" or "inconclusive"; or else "no result"."""
        return {rival: self._verdict(rival).outcome() for rival in self.tests}

    @property
    def verdict(self) -> str:
        """The conclusion in words, with one line for each rival."""
        return "\n".join(self._verdict(rival).text() for rival in self.tests)

    def table(self) -> Table:
        """Give a row for each rival and each of ``tests``; for a batch, with its rejection rate.

        Returns
        -------
        Table

        Examples
        --------
        >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
        >>> forecasts = {"rough": actual + 2 * a, "sharp": actual + b}
        >>> lm.compare(actual, forecasts).table().columns[:4]
        ('benchmark', 'rival', 'test', 'statistic')
        """
        records = []
        for rival, tests in self.tests.items():
            for label, test in tests.items():
                record = {"benchmark": self.benchmark, "rival": rival, "test": label}
                if np.ndim(test.pvalue):
                    figures = {"rejection_rate": share(test, self.level)}
                    figures["failed"] = int(np.isnan(test.pvalue).sum())
                else:
                    figures = {"statistic": test.statistic, "d": test.d, "pvalue": test.pvalue}
                    figures["critical_value"] = test.critical_value(self.level)
                records.append(record | figures)
        return tidy(records, note=self.verdict)

    def __repr__(self) -> str:
        ranking = [] if self.ranking is None else [repr(self.ranking)]
        return "\n\n\n".join([*map(self._section, self.tests), *ranking])

    def _repr_html_(self) -> str:
        return super()._repr_html_() + (self.ranking._repr_html_() if self.ranking else "")

    def _main(self) -> Columns:
        # Stored studies lack these, and most series have no episode.
        later = ("periods_won", "episode_share")
        return {name: x for name, x in by_series(self).items() if not name.startswith(later)}

    def _dated(self, dates: Any) -> Self:
        """Give a new comparison the labels of its dates, if it has any."""
        vars(self).update(span=None if dates is None else label_span(dates), _dates=dates)
        if not self._shape:
            self._settle(None)
        return self

    def _settle(self, dates: Any) -> None:
        own, dates = vars(self), self._dates if dates is None else dates
        if flags := self._overlapping:
            own["overlapping"] = tuple(filter(flags.get, flags))
        if self._episodes:
            own["episodes"] = {rival: _ends(x, dates) for rival, x in self._episodes.items()}
        own.update(
            span=self.span if dates is None else label_span(dates), _overlapping=None, _dates=None
        )

    @classmethod
    def _overview(cls, panel: Any) -> str:
        figures = panel.mean_loss, panel.least_loss, panel.outcomes
        return overview(panel.benchmark, panel.level, *figures)

    def _verdict(self, rival: str) -> DifferenceVerdict:
        losses = tuple(self.mean_loss[name] - self.least_loss for name in (self.benchmark, rival))
        usual = self.tests[rival], self.level, losses, rival in self.overlapping
        if not self.ratio_tests:
            return DifferenceVerdict(*usual)
        history = (
            self.periods_won[rival],
            (self.episodes or {}).get(rival),
            self.episode_share[rival],
        )
        found = self.ratio_tests[rival], self.outlooks[rival], self._lately_lost[rival]
        return Verdict(*usual, *found, *history)

    def _section(self, rival: str) -> str:
        tests = self.tests[rival]
        first, batch = tests[_EFB], bool(np.ndim(self.d[rival]))
        sides = {
            "two-sided": "two-sided",
            "greater": f"one-sided ({rival} is better)",
            "less": f"one-sided ({self.benchmark} is better)",
        }
        subject = (
            f" as forecasts of {self.actual}: {loss_title(first.loss)} loss"
            if self.actual
            else ", by their losses"
        )
        figures = [
            (f"mean loss of {self.benchmark}", self.mean_loss[self.benchmark], ".5g"),
            (f"mean loss of {rival}", self.mean_loss[rival], ".5g"),
            ("loss differential: mean / s.d.", self.standardized_mean[rival], ".4f"),
            ("loss differential: memory d", self.d[rival], ".5f"),
        ]
        width = max(len(name) for name, _, _ in figures)
        parts = [
            _filled(f"Verdict: {self._verdict(rival).text()}"),
            _filled(
                f"{self.benchmark} against {rival}{subject}, "
                f"n = {first.n}"
                + (" from {} to {}".format(*self.span) if self.span else "")
                + f", horizon {first.horizon}, {sides[first.alternative]}"
                + (f", averaged over {first.mean.size:,} series" if batch else "")
            ),
            "\n".join(f"  {name:<{width}}  {average(x):>9{form}}" for name, x, form in figures),
            _filled(_WHY_THEY_DIFFER),
            _table(tests, self._batch_rows() if batch else self._single_rows()),
        ]
        notes = [f"HAC, FB and EFB use the {first.kernel} kernel.", *_failures(tests)]
        if not batch:
            notes.insert(0, f"* significant at {percent(self.level)}.")
        if first.horizon > 1 and LEADING in tests:
            notes.append(f"At this horizon MAC has m <= {mac_limited(first.n, 1, first.horizon)}.")
        parts[-1] += "\n" + textwrap.fill(" ".join(notes), _WIDTH)
        parts.append(textwrap.fill(self._calibrated_line(tests[_CALIBRATED]), _WIDTH))
        if LEADING in tests and not batch and not np.isnan(tests[LEADING].pvalue):
            finding = f"{p_text(tests[LEADING])}. {memory_text(tests[LEADING], self.level)}"
            parts.append(_filled(f"Low-frequency test of the difference: {finding}"))
        return "\n\n".join(parts)

    def _calibrated_line(self, test: ForecastTestResult) -> str:
        if np.ndim(test.pvalue):
            finding = f"rejects at {percent(self.level)} in {rate(test, self.level)}"
        elif np.isnan(test.pvalue):
            finding = "no result"
        else:
            finding = f"critical value {number(test.critical_value(self.level), 2)}, {p_text(test)}"
        return f"Calibrated EFB (b=0.6), which allows for the error in d: {finding}."

    def _single_rows(self) -> list[_Row]:
        level = self.level
        return [
            ("t", lambda test: number(test.statistic, 4) + ("*" if test.pvalue < level else " ")),
            ("critical", lambda test: f"({number(test.critical_value(level), 2)})"),
            (
                "p-value",
                lambda test: "<0.001 " if test.pvalue < 5e-4 else number(test.pvalue, 3) + " ",
            ),
        ]

    def _batch_rows(self) -> list[_Row]:
        return [(f"rejects at {percent(self.level)}", lambda test: rate(test, self.level) + " ")]


def _ends(positions: Floats, dates: Any) -> tuple[str, str] | None:
    if np.isnan(positions[0]):
        return None
    first, last = positions.astype(int).tolist()
    if dates is None:
        return f"position {first}", f"position {last}"
    return label_span(dates[first : last + 1])


def _filled(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_on_hyphens=False)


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
            if (test.method in _ROBUST) == robust and label not in (_CALIBRATED, LEADING)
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
                among = f" in {failed:,} series" if np.ndim(test.status) else ""
                notes.append(
                    f"{_TITLES[test.method]} is undefined{among}: its variance estimate is {size}; "
                    "rely on the tests with the Bartlett kernel."
                )
    return notes
