"""The loss differential of two forecasts, computed block by block and never held whole."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _backend
from ._arguments import choice
from ._batch import SCRATCH, ArrayBatch, Batch, as_batch
from ._conversion import real_array
from ._machine import require_memory
from ._types import Floats, Source

Loss: TypeAlias = str | Callable[[Floats, Floats], ArrayLike]
LOSSES = ("mse", "mae", "qlike")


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
        kernels = _backend.kernels
        if isinstance(self.loss, str):
            yield kernels.loss_differential(self.loss, *(part.source() for part in self.inputs))
        else:
            yield from map(kernels.array_source, self.chunks())

    def rows(self, start: int, stop: int) -> Floats:
        """Return a stretch of the series as a matrix."""
        actual, first, second = parts = [part.rows(start, stop) for part in self.inputs]
        kernels = _backend.kernels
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
        if self.loss == "qlike":
            return np.log(forecast) + actual / forecast
        if isinstance(self.loss, str):
            return abs(actual - forecast) ** (2 if self.loss == "mse" else 1)
        arguments = (actual, forecast) if self.shape else (actual[0], forecast[0])
        values = real_array(self.loss(*arguments), "The result of loss")
        if values.shape != arguments[0].shape:
            raise ValueError(
                f"loss returned shape {values.shape} for input of shape {arguments[0].shape}. "
                "It must give one loss for each observation, not their mean."
            )
        return values.astype(np.float64).reshape(actual.shape)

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
    if not callable(loss):
        loss = choice("loss", loss, LOSSES)
    parts = [
        as_batch(values, name, None if _is_one_series(values) else axis, min_length)
        for name, values in data
    ]
    _require_same_axes(parts)
    try:
        shape = np.broadcast_shapes(*(part.shape for part in parts))
    except ValueError:
        shapes = ", ".join(f"{part.name} {part.shape}" for part in parts)
        raise ValueError(f"The batches hold different numbers of series: {shapes}.") from None
    if loss == "qlike":
        _require_positive(parts)
    n = parts[0].n
    labels = next((p.labels for p in parts if p.labels is not None and p.shape == shape), None)
    inputs = tuple(_broadcast(part, shape) for part in parts)
    require_memory(SCRATCH * inputs[0].count, f"A batch of shape {shape}")
    return Differential("the loss differential", shape, n, labels, inputs, loss)


def _is_one_series(values: Any) -> bool:
    if isinstance(values, list | tuple):
        return not any(map(np.ndim, values[:1]))
    return getattr(values, "ndim", None) == 1


def _broadcast(part: ArrayBatch, shape: tuple[int, ...]) -> ArrayBatch:
    if part.shape == shape:
        return part
    values = np.broadcast_to(part.values, (*shape, part.n))
    return replace(part, shape=shape, values=values, original=part)


def _require_same_axes(parts: list[ArrayBatch]) -> None:
    for one, other in combinations(parts, 2):
        axes = {"indexes": (one.index, other.index), "columns": (one.labels, other.labels)}
        for what, (first, second) in axes.items():
            if first is not None and second is not None and not first.equals(second):
                raise ValueError(
                    f"The {what} of {one.name} and {other.name} differ, and lmcore does not pair "
                    "them by position. Align them first, for example with "
                    "pandas.concat(..., axis=1, join='inner')."
                )
    for part in parts[1:]:
        if part.n != parts[0].n:
            raise ValueError(
                f"{parts[0].name} has {parts[0].n} observations and {part.name} has {part.n}. "
                "Pass one forecast for each outcome."
            )


def _require_positive(parts: list[ArrayBatch]) -> None:
    """Refuse QLIKE for forecasts that are not positive, and for negative outcomes."""
    checks = [(part, lambda rows: rows <= 0) for part in parts[1:]]
    for part, invalid in [*checks, (parts[0], lambda rows: rows < 0)]:
        if found := part.first_where(invalid):
            series, time = found
            raise ValueError(
                f"QLIKE needs positive variances, but {part.name} is "
                f"{part.rows(series, series + 1)[0, time]:g} at {part.place_text(series, time)}. "
                "Are the data logarithms? Then exponentiate them, or use the MSE loss."
            )
