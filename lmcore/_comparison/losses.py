"""The loss differential of two forecasts, computed block by block and never held whole."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Self

import numpy as np

from .._core import backend
from .._core.machine import require_memory
from .._core.types import Flags, Floats, Source
from .._input.alignment import Joint
from .._input.batch import SCRATCH, ArrayBatch
from .named_losses import (
    CheckedLoss,
    checked_loss,
    domain_of,
    is_kernel,
    loss_name,
    require_domain,
    rows_of_losses,
)

# The relative error that a computed forecast may carry: hundreds of roundings in double precision,
# or a few in a shorter format.
DOUBLE_ROUNDING, _FEW_ROUNDINGS = 2.0**-44, 2


@cache
def _rounding_of(dtype: np.dtype[Any]) -> float:
    own = _FEW_ROUNDINGS * np.finfo(dtype).eps if dtype.kind == "f" else 0
    return float(max(DOUBLE_ROUNDING, own))


@dataclass
class Differential(Joint):
    """loss(actual, first) - loss(actual, second)."""

    loss: CheckedLoss

    @classmethod
    def checked(cls, data: Joint, loss: Any, lenient: bool = False) -> Self:
        """If ``lenient``, a second forecast that the loss cannot take gives a warning and NaN."""
        require_domain(loss := checked_loss(loss), data.inputs, lenient)
        require_memory(SCRATCH * data.count, f"A batch of shape {data.shape}")
        return cls(**vars(replace(data, name="the loss differential")), loss=loss)

    @property
    def rounding(self) -> float:
        """The relative error in the inputs below which a differential counts as flat."""
        _, first, second = self.inputs
        return max(_rounding_of(first.values.dtype), _rounding_of(second.values.dtype))

    def _same(self, first: Floats, second: Floats) -> Flags:
        close = abs(first - second) <= self.rounding * (abs(first) + abs(second))
        return np.asarray((close & np.isfinite(first - second)).all(axis=1))

    def sources(self) -> Iterator[Source]:
        """Yield the series for the kernels; a loss that is no kernel makes them in chunks."""
        kernels = backend.kernels
        if is_kernel(self.loss):
            actual, first, second = (part.source() for part in self.inputs)
            yield kernels.loss_differential(self.loss, actual, first, second, self.rounding)
        else:
            yield from map(kernels.array_source, self.chunks() if self.shape else [self._only])

    @cached_property
    def _only(self) -> Floats:
        """The one series, which a comparison reads for each of its tests."""
        return self.rows(0, 1)

    def rows(self, start: int, stop: int) -> Floats:
        """Return a stretch of the series as a matrix."""
        actual, first, second = parts = [part.rows(start, stop) for part in self.inputs]
        kernels = backend.kernels
        if is_kernel(self.loss):
            outcomes, one, other = map(kernels.array_source, parts)
            source = kernels.loss_differential(self.loss, outcomes, one, other, self.rounding)
            rows: Floats = kernels.collect(source, 1)
            return rows
        with np.errstate(invalid="ignore"):
            ours, theirs = self.losses(actual, first), self.losses(actual, second)
            rows = ours - theirs
            errors = self.rounding * (abs(ours) + abs(theirs)).max(axis=1, keepdims=True)
            if self.n > 1:
                flat = np.isfinite(errors[:, 0]) & (np.ptp(rows, axis=1) <= 2 * errors[:, 0])
                rows[flat] = np.where(abs(rows[:, :1]) > errors, rows[:, :1], 0)[flat]
                rows[self._same(first, second)] = 0
        return rows

    def losses(self, actual: Floats, forecast: Floats) -> Floats:
        """Return the losses of one forecast, for matrices of series."""
        return rows_of_losses(self.loss, actual, forecast, not self.shape)

    def fails_only_by_domain(self) -> bool:
        """Tell whether finite data have a second forecast that the loss cannot take."""
        if not (domain := domain_of(self.loss)) or not self.inputs[2].first_where(domain.forecast):
            return False
        return not any(part.first_where(lambda rows: ~np.isfinite(rows)) for part in self.inputs)

    def not_finite_message(self, series: int) -> str:
        """Say which input first fails to be finite, or else whose loss."""
        if of_an_input := super().not_finite_message(series):
            return of_an_input
        actual, *forecasts = (part.rows(series, series + 1) for part in self.inputs)
        for part, forecast in zip(self.inputs[1:], forecasts, strict=True):
            if not np.isfinite(losses := self.losses(actual, forecast)[0]).all():
                return infinite_loss_text(self.loss, part, series, losses)
        place = self.inputs[1].place_text(
            series, int(np.isfinite(self.rows(series, series + 1)).argmin())
        )
        return f"The loss differential is not finite at {place}; the data may need rescaling."

    def constant_message(self) -> str:
        """Say why the only differential is constant."""
        _, first, second = self.inputs
        names, level = f"{first.name} and {second.name}", self.rows(0, 1)[0, 0]
        if np.array_equal(first.values, second.values):
            return f"{names} are identical, so there is nothing to compare."
        if level == 0:
            what = (
                "forecasts"
                if self._same(first.rows(0, 1), second.rows(0, 1))
                else "in their losses"
            )
            return f"{names} are identical {what} but for rounding, so there is nothing to compare."
        return (
            f"The difference in loss between {names} is constant "
            f"({level:g}), so it has no variance to test against."
        )


def infinite_loss_text(loss: CheckedLoss, forecast: ArrayBatch, series: int, losses: Floats) -> str:
    """Say where the loss of a forecast is not finite, although its data are."""
    time = int(np.isfinite(losses).argmin())
    cause = "they may need rescaling"
    if not is_kernel(loss):
        cause = "a log score is infinite where a forecast was certain and wrong"
    return (
        f"The {loss_name(loss)} loss of {forecast.name} is not finite at "
        f"{forecast.place_text(series, time)}, although the data are; {cause}."
    )
