"""The loss differential of two forecasts, computed block by block and never held whole."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import choice
from .._core.machine import require_memory
from .._core.types import Floats, Source
from .._input.alignment import aligned, broadcast
from .._input.batch import SCRATCH, ArrayBatch, Batch
from .._input.conversion import real_array

Loss: TypeAlias = str | Callable[[Floats, Floats], ArrayLike]
LOSSES = backend.kernels.losses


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


@dataclass
class Differential(Batch):
    """loss(actual, first) - loss(actual, second)."""

    inputs: tuple[ArrayBatch, ...]  # actual, first, second; all broadcast to this shape
    loss: Loss

    @property
    def loss_name(self) -> str:
        """The name of the loss function."""
        return self.loss if isinstance(self.loss, str) else getattr(self.loss, "__name__", "custom")

    def layout(self) -> ArrayBatch:
        """Return the input whose axes and labels a result takes on."""
        whole = [part for part in self.inputs if part.original is None]
        if not whole:
            return replace(self.inputs[0], axis=len(self.shape), pandas_input=None)
        return max(whole, key=lambda part: part.pandas_input is not None)

    def sources(self) -> Iterator[Source]:
        """Yield the series for the kernels; a user's loss function makes them in chunks."""
        kernels = backend.kernels
        if isinstance(self.loss, str):
            yield kernels.loss_differential(self.loss, *(part.source() for part in self.inputs))
        else:
            yield from map(kernels.array_source, self.chunks())

    def rows(self, start: int, stop: int) -> Floats:
        """Return a stretch of the series as a matrix."""
        actual, first, second = parts = [part.rows(start, stop) for part in self.inputs]
        kernels = backend.kernels
        if isinstance(self.loss, str):
            source = kernels.loss_differential(self.loss, *map(kernels.array_source, parts))
            rows: Floats = kernels.collect(source, 1)
            return rows
        with np.errstate(invalid="ignore"):
            rows = self.losses(actual, first) - self.losses(actual, second)
        # The user's function may have hidden a gap.
        rows[~(np.isfinite(actual) & np.isfinite(first) & np.isfinite(second))] = np.nan
        return rows

    def losses(self, actual: Floats, forecast: Floats) -> Floats:
        """Return the losses of one forecast, for matrices of series."""
        arguments = (actual, forecast) if self.shape else (actual[0], forecast[0])
        return loss_values(self.loss, *arguments).reshape(actual.shape)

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
        if np.array_equal(first.values, second.values):
            return f"{first.name} and {second.name} are identical, so there is nothing to compare."
        return (
            f"The difference in loss between {first.name} and {second.name} is constant "
            f"({self.rows(0, 1)[0, 0]:g}), so it has no variance to test against."
        )


def as_differential(
    data: list[tuple[str, Any]], loss: Any, axis: int | None, min_length: int
) -> Differential:
    """Check the named outcomes and two forecasts, and pair them up."""
    loss = checked_loss(loss)
    parts, shape = aligned(data, axis, min_length)
    if loss == "qlike":
        _require_positive(parts)
    n = parts[0].n
    labels = next((p.labels for p in parts if p.labels is not None and p.shape == shape), None)
    inputs = tuple(broadcast(part, shape) for part in parts)
    require_memory(SCRATCH * inputs[0].count, f"A batch of shape {shape}")
    return Differential("the loss differential", shape, n, labels, inputs, loss)


def _require_positive(parts: list[ArrayBatch]) -> None:
    """Refuse QLIKE for forecasts that are not positive, and for negative outcomes."""
    need = "QLIKE needs positive variances"
    hint = "Are the data logarithms? Then exponentiate them, or use the MSE loss."
    for part in parts[1:]:
        part.require(lambda rows: rows <= 0, need, hint)
    parts[0].require(lambda rows: rows < 0, need, hint)
