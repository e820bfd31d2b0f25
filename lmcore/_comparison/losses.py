"""The loss differential of two forecasts, computed block by block and never held whole."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import choice
from .._core.machine import require_memory
from .._core.types import Flags, Floats, Source
from .._core.warnings import DegenerateSeriesWarning, warn
from .._input.alignment import aligned, broadcast, joint_batch
from .._input.batch import SCRATCH, ArrayBatch, Batch
from .._input.conversion import real_array

Loss: TypeAlias = str | Callable[[Floats, Floats], ArrayLike]
LOSSES = backend.kernels.losses
# The relative error that a computed forecast may carry: hundreds of roundings in double precision,
# or a few in a shorter format.
DOUBLE_ROUNDING, _FEW_ROUNDINGS = 2.0**-44, 2


def checked_loss(loss: Any) -> Loss:
    """Check ``loss=``."""
    checked: Loss = loss if callable(loss) else choice("loss", loss, LOSSES)
    return checked


def loss_values(loss: Loss, actual: Floats, forecast: Floats) -> Floats:
    """Return the loss of each observation."""
    if loss == "qlike":
        return np.log(forecast) + actual / forecast
    if isinstance(loss, str):
        return abs(actual - forecast) ** (2 if loss == "mse" else 1)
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


def layout_of(parts: Sequence[ArrayBatch]) -> ArrayBatch:
    """Return the one of several broadcast inputs whose axes and labels a result takes on."""
    if whole := [part for part in parts if part.original is None]:
        return max(whole, key=lambda part: part.index is not None)
    return replace(parts[0], axis=len(parts[0].shape), pandas_input=None, dimension=None)


@cache
def _rounding_of(dtype: np.dtype[Any]) -> float:
    own = _FEW_ROUNDINGS * np.finfo(dtype).eps if dtype.kind == "f" else 0
    return float(max(DOUBLE_ROUNDING, own))


@dataclass
class Differential(Batch):
    """loss(actual, first) - loss(actual, second)."""

    inputs: tuple[ArrayBatch, ...]  # actual, first, second; all broadcast to this shape
    loss: Loss

    @property
    def loss_name(self) -> str:
        """The name of the loss function."""
        return self.loss if isinstance(self.loss, str) else getattr(self.loss, "__name__", "custom")

    @property
    def rounding(self) -> float:
        """The relative error in the inputs below which a differential counts as flat."""
        _, first, second = self.inputs
        return max(_rounding_of(first.values.dtype), _rounding_of(second.values.dtype))

    def _same(self, first: Floats, second: Floats) -> Flags:
        close = abs(first - second) <= self.rounding * (abs(first) + abs(second))
        return np.asarray((close & np.isfinite(first - second)).all(axis=1))

    def layout(self) -> ArrayBatch:
        """Return the input whose axes and labels a result takes on."""
        return layout_of(self.inputs)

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
        for part in self.inputs:
            if not np.isfinite(part.rows(series, series + 1)).all():
                return part.not_finite_message(series)
        time = int(np.argmin(np.isfinite(self.rows(series, series + 1))))
        place = self.inputs[1].place_text(series, time)
        return (
            f"The {self.loss_name} loss is not finite at {place}, "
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


def as_differential(
    data: list[tuple[str, Any]], loss: Any, axis: int | None, min_length: int, lenient: bool = False
) -> Differential:
    """Check the named outcomes and two forecasts, and pair them up.

    If ``lenient``, a second forecast that QLIKE cannot take gives a warning and NaN.
    """
    loss = checked_loss(loss)
    parts, shape = aligned(data, axis, min_length)
    if loss == "qlike":
        require_variances(parts[0], parts[1:], lenient)
    inputs = tuple(broadcast(part, shape) for part in parts)
    require_memory(SCRATCH * inputs[0].count, f"A batch of shape {shape}")
    return Differential(
        **vars(joint_batch("the loss differential", parts, shape)), inputs=inputs, loss=loss
    )


def require_variances(
    actual: ArrayBatch, forecasts: list[ArrayBatch], lenient: bool = False
) -> None:
    """Refuse QLIKE for forecasts that are not positive, and for negative outcomes."""
    need = "QLIKE needs positive variances"
    hint = "Are the data logarithms? Then exponentiate them, or use the MSE loss."
    forecasts[0].require(lambda rows: rows <= 0, need, hint)
    try:
        for rival in forecasts[1:]:
            rival.require(lambda rows: rows <= 0, need, hint)
    except ValueError as error:
        if not lenient:
            raise
        warn(f"{error} That comparison has no result.", DegenerateSeriesWarning)
    actual.require(lambda rows: rows < 0, need, hint)
