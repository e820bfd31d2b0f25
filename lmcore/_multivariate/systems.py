"""Systems of series: their checks, their failures, and the labels of their results."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core.arguments import frequency_count
from .._core.types import Codes, Columns, Floats
from .._core.warnings import muted
from .._input.batch import Batch
from .._input.conversion import is_pandas
from .._input.sets import SeriesSets, as_sets
from .._input.status import Status, report
from .._input.tasks import stacked

MIN_LENGTH = 16
# An eigenvalue of the correlation matrix below this marks collinear series.
_LEAST_EIGENVALUE = 1e-13


@dataclass
class Systems(Batch):
    """One system, or a batch of them."""

    sets: SeriesSets
    labelled: bool

    @classmethod
    def checked(
        cls, x: Any, axis: int | None, nan_policy: str, workers: int, fewest: int = 2
    ) -> "Systems":
        """Build from the users' arguments."""
        sets = as_sets(x, "x", "series", axis, MIN_LENGTH, fewest)
        labelled = is_pandas(x) and not sets.layout.shape
        layout = {own.name: getattr(sets.layout, own.name) for own in fields(Batch)}
        return cls(**layout, sets=sets, labelled=labelled).run_with(nan_policy, workers)

    @property
    def names(self) -> tuple[Any, ...]:
        """Those of the series."""
        return self.sets.names

    def frequencies(self, m: Any, exponent: Any, suffix: str = "") -> int:
        """Check a bandwidth, which must exceed the number of series."""
        count = frequency_count(self.n, m, exponent, 2, suffix)
        if count <= len(self.names):
            raise ValueError(
                f"m{suffix} is {count}, but {len(self.names)} series need more frequencies than "
                "there are series. Raise it, use fewer series, or use longer ones."
            )
        return count

    def named(self, values: Floats, names: Any = None) -> Any:
        """Label the vector or the matrix of a DataFrame, and leave those of other input."""
        if not self.labelled:
            return values
        pandas, labels = sys.modules["pandas"], list(self.names if names is None else names)
        return (
            pandas.Series(values[0], labels)
            if values.ndim == 2
            else pandas.DataFrame(values[0], labels, labels)
        )

    def run(self, formula: Callable[[Floats, Floats], Columns]) -> tuple[Columns, Codes]:
        """Apply formula(series, units) to the sound systems, which it gets in those units."""
        pieces, codes = [], []
        for _, stack in self.sets.stacks():
            own, units = _faults(stack)
            sound = own == Status.OK
            with muted(), np.errstate(all="ignore"):
                given = (stack, units) if sound.all() else (stack[sound], units[sound])
                found = formula(given[0] / given[1][..., None], given[1])
            for name, values in found.items():
                found[name] = np.full((len(stack), *values.shape[1:]), np.nan, values.dtype)
                found[name][sound] = values
                own[sound & np.isnan(found[name]).any(axis=tuple(range(1, values.ndim)))] = (
                    Status.NO_POWER
                )
            pieces.append(found)
            codes.append(own)
        self.report(status := np.concatenate(codes))
        return stacked(pieces), status

    def report(self, codes: Codes) -> None:
        """Raise or warn, as for single series."""
        if not self.shape and codes[0] == Status.COLLINEAR:
            z = self.sets.stack(0, 1)[0]
            weights = abs(
                np.linalg.eigh(np.corrcoef(z / np.ptp(z, axis=1, keepdims=True)))[1][:, 0]
            )
            names = ", ".join(repr(self.names[k]) for k in np.flatnonzero(weights > 1e-4))
            raise ValueError(
                f"In x, the series {names} are duplicates or collinear: one is an exact "
                "combination of the others at the frequencies used. Leave one out."
            )
        report(self, codes)

    def not_finite_message(self, series: int) -> str:
        """Say where a system first fails to be finite."""
        finite = np.isfinite(self.sets.stack(series, series + 1)[0]).all(axis=1)
        return self.sets.gap_text(series, int(finite.argmin()))

    def constant_message(self) -> str:
        """Name the constant series."""
        name = self.names[int(np.ptp(self.sets.stack(0, 1)[0], axis=1).argmin())]
        return f"In x, the series {name!r} is constant. Leave it out; means are allowed for."

    def series_text(self, series: int) -> str:
        """Name one system of a batch."""
        return super().series_text(series).replace("series", "system", 1)


def _faults(stack: Floats) -> tuple[Codes, Floats]:
    """Give the status of each system, and the range of each series."""
    with np.errstate(all="ignore"):
        units = np.ptp(stack, axis=2)
        z = (stack - stack.mean(axis=2, keepdims=True)) / units[..., None]
        correlation = correlation_of(z @ z.swapaxes(1, 2))
    usable = np.isfinite(correlation).all(axis=(1, 2))
    correlation[~usable] = np.eye(stack.shape[1])
    faults = {
        Status.NOT_FINITE: ~np.isfinite(units).all(axis=1),
        Status.CONSTANT: (units == 0).any(axis=1),
        Status.OUT_OF_RANGE: ~usable,
        Status.COLLINEAR: np.linalg.eigvalsh(correlation)[:, 0] < _LEAST_EIGENVALUE,
    }
    return np.select(list(faults.values()), list(faults)).astype(np.uint8), units


def correlation_of(matrices: NDArray[Any]) -> NDArray[Any]:
    """Scale matrices to a unit diagonal."""
    roots = np.sqrt(np.diagonal(matrices, 0, -2, -1).real)
    return np.asarray(matrices / roots[..., None] / roots[..., None, :])
