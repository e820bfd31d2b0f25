"""Pair up several data arguments, observation by observation."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from .batch import ArrayBatch, Batch, as_batch, require_same_coordinates
from .frames import foreign
from .time_axis import same_labels


@dataclass
class Joint(Batch):
    """What is computed from several arguments, with the layout and the labels that they share."""

    inputs: tuple[ArrayBatch, ...]  # all broadcast to this shape
    given: tuple[Any, ...]  # as they were passed, for their names

    @staticmethod
    def of(name: str, data: list[tuple[str, Any]], axis: int | None, min_length: int) -> "Joint":
        """Check named arguments against each other."""
        parts, shape = aligned(data, axis, min_length)
        labels = template = None
        for part in reversed(parts):
            if part.shape == shape:
                labels = labels if part.labels is None else part.labels
                template = template if part.template is None else part.template
        inputs, given = tuple(broadcast(part, shape) for part in parts), tuple(x for _, x in data)
        own = {"template": template, "entities": parts[0].entities}
        return Joint(name, shape, parts[0].n, labels, inputs, given, **own)

    def layout(self) -> ArrayBatch:
        """Prefer an input that has dates."""
        if whole := [part for part in self.inputs if part.original is None]:
            return max(whole, key=lambda part: part.index is not None)
        return replace(self.inputs[0], axis=len(self.shape), pandas_input=None, dimension=None)

    def not_finite_message(self, series: int) -> str:
        """Say which input first fails to be finite; nothing, if none does."""
        faulty = (x for x in self.inputs if not np.isfinite(x.rows(series, series + 1)).all())
        return next((part.not_finite_message(series) for part in faulty), "")


def aligned(
    data: list[tuple[str, Any]], axis: int | None, min_length: int
) -> tuple[list[ArrayBatch], tuple[int, ...]]:
    """Check named arguments against each other; also give the shape that they broadcast to."""
    parts = [
        as_batch(values, name, None if is_one_series(values) else axis, min_length)
        for name, values in data
    ]
    return parts, common_shape(parts)


def common_shape(parts: list[ArrayBatch]) -> tuple[int, ...]:
    """Check batches against each other, and give the shape that they broadcast to."""
    if any(part.pandas_input is not None or part.dimension for part in parts):
        _require_same_axes(parts)
    for part in parts[1:]:
        if part.n != parts[0].n:
            raise ValueError(
                f"{parts[0].name} has {parts[0].n} observations and {part.name} has {part.n}. "
                "Pass the same dates in both."
            )
    if len(shapes := {part.shape for part in parts}) == 1:
        return shapes.pop()
    try:
        return np.broadcast_shapes(*(part.shape for part in parts))
    except ValueError:
        shown = ", ".join(f"{part.name} {part.shape}" for part in parts)
        raise ValueError(f"The batches hold different numbers of series: {shown}.") from None


def is_one_series(values: Any) -> bool:
    """Tell one series from a batch, without converting it."""
    if type(values) is np.ndarray:
        return values.ndim == 1
    if isinstance(values, list | tuple):
        return not any(map(np.ndim, values[:1]))
    column = foreign(values)
    return getattr(values, "ndim", None) == 1 or not (column is None or hasattr(column, "columns"))


def broadcast(part: ArrayBatch, shape: tuple[int, ...]) -> ArrayBatch:
    """Repeat series to fill a batch, without a copy."""
    if part.shape == shape:
        return part
    values = np.broadcast_to(part.values, (*shape, part.n))
    return replace(part, shape=shape, values=values, original=part)


def _require_same_axes(parts: list[ArrayBatch]) -> None:
    for one, other in combinations(parts, 2):
        if one.template is not None and other.template is not None:
            require_same_coordinates(one.name, one.template, other.name, other.template)
        axes = {"indexes": (one.index, other.index), "columns": (one.labels, other.labels)}
        for what, (first, second) in axes.items():
            if first is not None and second is not None and not same_labels(first, second):
                raise ValueError(
                    f"The {what} of {one.name} and {other.name} differ, and lmcore does not pair "
                    "them by position. Align them first, for example with "
                    "pandas.concat(..., axis=1, join='inner')."
                )
