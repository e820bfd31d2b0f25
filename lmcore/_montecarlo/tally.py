"""Running summaries. They are exact, and so the same however the replications are grouped."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core import backend
from .._core.public import public_in
from .._core.types import Floats
from .sketch import Sketch

PVALUE = "pvalue"
NOT_FINITE_RESULT = "result not finite"


@dataclass
class Outcome:
    """What one statistic gave for consecutive replications."""

    count: int
    fields: dict[str, NDArray[Any]]  # doubles or flags
    causes: dict[str, NDArray[np.intp]]  # the rows that are known to have failed, by cause
    # Unlike `fields`, these may lack a value without failing the replication.
    further: dict[str, NDArray[Any]] = field(default_factory=dict)


@public_in("lmcore.stored")
class Summary(NamedTuple):
    """The values of one field in the replications that succeeded."""

    sums: tuple[Fraction, ...]  # of the powers 1 to 4
    minimum: float
    maximum: float
    rejections: tuple[int, ...]  # at each level, for p-values
    sketch: Sketch | None = None
    size: int | None = None  # of a further field: how many replications gave it

    @classmethod
    def of(
        cls, values: NDArray[Any], levels: tuple[float, ...], sketched: bool = False
    ) -> "Summary | None":
        """Summarise at least one value, if all are finite."""
        sums: tuple[Fraction, ...]
        # Adding zero settles the tie between the two signs of zero.
        low, high = float(values.min()) + 0.0, float(values.max()) + 0.0
        if not (math.isfinite(low) and math.isfinite(high)):
            return None
        if values.dtype == bool:
            sums = (Fraction(int(np.count_nonzero(values))),) * 4
        elif low == high:
            top, bottom = low.as_integer_ratio()
            sums = tuple(Fraction(values.size * top**k, bottom**k) for k in (1, 2, 3, 4))
        else:
            sums = tuple(
                binary_fraction(numerator, exponent)
                for numerator, exponent in backend.kernels.power_sums(values)
            )
        rejections = tuple(int(np.count_nonzero(values <= level)) for level in levels)
        return cls(
            sums, low, high, rejections, Sketch.of(values) if sketched else None, values.size
        )

    def merged(self, other: "Summary") -> "Summary":
        """Summarise the values of both."""
        return Summary(
            tuple(a + b for a, b in zip(self.sums, other.sums, strict=True)),
            min(self.minimum, other.minimum),
            max(self.maximum, other.maximum),
            tuple(a + b for a, b in zip(self.rejections, other.rejections, strict=True)),
            self.sketch and other.sketch and self.sketch.merged(other.sketch),
            self.size and other.size and self.size + other.size,
        )


@public_in("lmcore.stored")
class Failures(NamedTuple):
    """The replications that failed for one cause."""

    number: int
    first: int


class Moments(NamedTuple):
    """Means with their standard errors, of a field less a constant and of its square."""

    mean: float = math.nan
    se: float = math.nan
    sd: float = math.nan
    square: float = math.nan
    square_se: float = math.nan


@public_in("lmcore.stored")
@dataclass
class Tally:
    """All that is kept of one statistic, apart from its values."""

    succeeded: int = 0
    fields: dict[str, Summary] = field(default_factory=dict)
    failures: dict[str, Failures] = field(default_factory=dict)

    @classmethod
    def of(cls, outcome: Outcome, start: int, summarise: "Summariser") -> "Tally":
        """Summarise replications from ``start`` on. This sets all fields of failed ones to NaN."""
        sound = np.ones(outcome.count, dtype=bool)
        causes = dict(outcome.causes)
        for rows in causes.values():
            sound[rows] = False
        finite = np.logical_and.reduce([np.isfinite(values) for values in outcome.fields.values()])
        causes[NOT_FINITE_RESULT] = np.flatnonzero(sound & ~finite)
        sound &= finite
        tally = cls(int(np.count_nonzero(sound)))
        for cause, rows in causes.items():
            if rows.size:
                tally.failures[cause] = Failures(rows.size, start + int(rows.min()))
        for is_main, fields in ((True, outcome.fields), (False, outcome.further)):
            for name in list(fields) if is_main else sorted(fields):
                values = np.where(sound, fields[name], np.nan) if tally.failures else fields[name]
                fields[name], summary = summarise(name, values)
                if summary:
                    tally.fields[name] = summary._replace(size=None) if is_main else summary
        return tally

    @property
    def failed(self) -> int:
        """The number of replications without a result."""
        return sum(failures.number for failures in self.failures.values())

    @property
    def main(self) -> list[str]:
        """The fields that every replication which succeeded has."""
        return [name for name, summary in self.fields.items() if summary.size is None]

    def merged(self, other: "Tally", statistic: str) -> "Tally":
        """Summarise the replications of both."""
        if self.fields and other.fields and set(self.main) != set(other.main):
            raise ValueError(
                f"The statistic {statistic!r} gave the fields {self.main} for one "
                f"batch and {other.main} for another. It must always give the same."
            )
        fields = self.fields | other.fields
        for name in self.fields.keys() & other.fields.keys():
            fields[name] = self.fields[name].merged(other.fields[name])
        failures = dict(self.failures)
        for cause, (number, first) in other.failures.items():
            earlier = failures.get(cause, Failures(0, first))
            failures[cause] = Failures(earlier.number + number, min(earlier.first, first))
        return Tally(self.succeeded + other.succeeded, fields, failures)

    def moments(self, name: str, less: float = 0.0) -> Moments:
        """Give the moments of a field around a constant, each rounded once."""
        if name not in self.fields:
            return Moments()
        count = self.fields[name].size or self.succeeded
        raw = [Fraction(1), *(total / count for total in self.fields[name].sums)]
        first, second, fourth = (
            sum(math.comb(p, k) * raw[k] * Fraction(-less) ** (p - k) for k in range(p + 1))
            for p in (1, 2, 4)
        )
        if count == 1:
            return Moments(mean=_rounded(first), square=_rounded(second))
        variance = (second - first**2) / (count - 1)
        return Moments(
            _rounded(first),
            _root(variance),
            _root(variance * count),
            _rounded(second),
            _root((fourth - second**2) / (count - 1)),
        )


class Summariser:
    """For one block. Statistics share fields such as the mean, which are summed and held once."""

    def __init__(self, levels: tuple[float, ...], sketched: bool) -> None:
        """Take the study's settings."""
        self._levels, self._sketched = levels, sketched
        self._latest: dict[str, tuple[NDArray[Any], Summary]] = {}

    def __call__(self, name: str, values: NDArray[Any]) -> tuple[NDArray[Any], Summary | None]:
        """Give the values to keep, with NaN for those that are not finite, and their summary."""
        other = self._latest.get(name)
        if other and other[0][0] == values[0] and (other[0] == values).all():
            return other
        levels = self._levels if name == PVALUE else ()
        if not (summary := Summary.of(values, levels, self._sketched)):
            known = np.isfinite(values)
            summary = Summary.of(values[known], levels, self._sketched) if known.any() else None
            return np.where(known, values, np.nan), summary
        constant = summary.minimum == summary.maximum
        self._latest[name] = (
            np.broadcast_to(values[0], values.shape) if constant else values,
            summary,
        )
        return self._latest[name]


def binary_fraction(numerator: int, exponent: int) -> Fraction:
    """Return numerator * 2 ** exponent."""
    return Fraction(numerator << max(exponent, 0), 1 << max(-exponent, 0))


def rate_and_error(events: int | np.integer, count: int) -> tuple[float, float]:
    """Give a share and its binomial standard error."""
    if not count:
        return math.nan, math.nan
    rate = int(events) / count
    return rate, math.sqrt(rate * (1 - rate) / count)


def largest_error(tally: Tally) -> float:
    """Give the largest standard error of a test's rejection rates, or else of the means."""
    if PVALUE in tally.fields and (events := tally.fields[PVALUE].rejections):
        # A rate of 0 or 1 is not known exactly.
        count = tally.succeeded
        return max(rate_and_error(min(max(k, 1), count - 1), count)[1] for k in events)
    return max((tally.moments(name).se for name in tally.main), default=math.nan)


def succeeded(values: Floats) -> Floats:
    """Leave out the values of failed replications."""
    return values[~np.isnan(values)]


def _rounded(value: Fraction | int) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _root(value: Fraction | float) -> float:
    """Take a square root that may be in range although the square is not."""
    exact = Fraction(value)
    half = (exact.numerator.bit_length() - exact.denominator.bit_length()) // 2
    return _rounded(Fraction(math.sqrt(exact / Fraction(4) ** half)) * Fraction(2) ** half)
