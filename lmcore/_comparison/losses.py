"""The loss differential of two forecasts, computed block by block and never held whole."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Self, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import choice
from .._core.choices import LossName
from .._core.machine import require_memory
from .._core.types import Flags, Floats, Source
from .._core.warnings import DegenerateSeriesWarning, warn
from .._input.alignment import Joint
from .._input.batch import SCRATCH, ArrayBatch
from .._input.conversion import real_array

Loss: TypeAlias = LossName | Callable[[Floats, Floats], ArrayLike]
LOSSES = backend.kernels.losses
# The relative error that a computed forecast may carry: hundreds of roundings in double precision,
# or a few in a shorter format.
DOUBLE_ROUNDING, _FEW_ROUNDINGS = 2.0**-44, 2


def checked_loss(loss: Any) -> Loss:
    """Check ``loss=``."""
    return cast(Loss, loss if callable(loss) else choice("loss", loss, LOSSES))


def loss_name(loss: Loss) -> str:
    """Give the name that results show."""
    return loss if isinstance(loss, str) else getattr(loss, "__name__", "custom")


def loss_values(loss: Loss, actual: Floats, forecast: Floats) -> Floats:
    """Return the loss of each observation."""
    if isinstance(loss, str):
        if np.isfortran(forecast):  # the kernel would copy it into rows
            return backend.kernels.loss_values(loss, actual.T, forecast.T).T
        return backend.kernels.loss_values(loss, actual, forecast)
    values = real_array(loss(actual, forecast), "The result of loss")
    if values.shape != actual.shape:
        raise ValueError(
            f"loss returned shape {values.shape} for input of shape {actual.shape}. "
            "It must give one loss for each observation, not their mean."
        )
    return values.astype(np.float64)


def rows_of_losses(loss: Loss, actual: Floats, forecast: Floats, single: bool) -> Floats:
    """Give `loss_values` for matrices, with NaN at gaps. A user's loss sees one series as flat."""
    with np.errstate(all="ignore"):
        values = loss_values(loss, *((actual[0], forecast[0]) if single else (actual, forecast)))
    return np.where(np.isfinite(actual) & np.isfinite(forecast), values, np.nan)


@cache
def _rounding_of(dtype: np.dtype[Any]) -> float:
    own = _FEW_ROUNDINGS * np.finfo(dtype).eps if dtype.kind == "f" else 0
    return float(max(DOUBLE_ROUNDING, own))


@dataclass
class Differential(Joint):
    """loss(actual, first) - loss(actual, second)."""

    loss: Loss

    @classmethod
    def checked(cls, data: Joint, loss: Any, lenient: bool = False) -> Self:
        """If ``lenient``, a second forecast that QLIKE cannot take gives a warning and NaN."""
        if (loss := checked_loss(loss)) == "qlike":
            require_variances(data.inputs, lenient)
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
        """Yield the series for the kernels; a user's loss function makes them in chunks."""
        kernels = backend.kernels
        if isinstance(self.loss, str):
            actual, first, second = (part.source() for part in self.inputs)
            yield kernels.loss_differential(self.loss, actual, first, second, self.rounding)
        else:
            yield from map(kernels.array_source, self.chunks())

    def rows(self, start: int, stop: int) -> Floats:
        """Return a stretch of the series as a matrix."""
        actual, first, second = parts = [part.rows(start, stop) for part in self.inputs]
        kernels = backend.kernels
        if isinstance(self.loss, str):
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

    def fails_only_by_sign(self) -> bool:
        """Tell whether finite data have a second forecast that QLIKE cannot take."""
        if self.loss != "qlike" or not self.inputs[2].first_where(lambda rows: rows <= 0):
            return False
        return not any(part.first_where(lambda rows: ~np.isfinite(rows)) for part in self.inputs)

    def not_finite_message(self, series: int) -> str:
        """Say which input first fails to be finite."""
        if of_an_input := super().not_finite_message(series):
            return of_an_input
        time = int(np.argmin(np.isfinite(self.rows(series, series + 1))))
        place = self.inputs[1].place_text(series, time)
        return (
            f"The {loss_name(self.loss)} loss is not finite at {place}, "
            "although the data are; they may need rescaling."
        )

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


def require_variances(inputs: Sequence[ArrayBatch], lenient: bool = False) -> None:
    """Refuse QLIKE for outcomes that are negative, and for forecasts that are not positive."""
    actual, first, *rivals = (part.original or part for part in inputs)
    need = "QLIKE needs positive variances"
    hint = "Are the data logarithms? Then exponentiate them, or use the MSE loss."
    first.require(lambda rows: rows <= 0, need, hint)
    for rival in rivals:
        try:
            rival.require(lambda rows: rows <= 0, need, hint)
        except ValueError as error:
            if not lenient:
                raise
            flags = np.concatenate([(rows <= 0).any(axis=1) for rows in rival.chunks()])
            warn(f"{error} That comparison has no result.", DegenerateSeriesWarning, flags)
    actual.require(lambda rows: rows < 0, need, hint)
