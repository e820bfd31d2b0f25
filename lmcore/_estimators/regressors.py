"""The regressors of an ARFIMA model."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._core import backend
from .._core.public import public_in
from .._core.types import Source
from .._input.alignment import aligned, broadcast, common_shape
from .._input.batch import ArrayBatch, Batch
from .._input.conversion import is_pandas, real_array
from .._input.frames import columns_of

# The likelihood, whether there is a constant, and whether the data are differenced first.
Exact = tuple[str, bool, bool]


def checked_regressors(batch: Batch, exog: Any, trend: bool) -> dict[str, ArrayBatch]:
    """Check ``exog=``. A regressor is one series for all the batch, or has its shape."""
    found = _parts(exog, batch.n, batch)
    for name, part in found.items():
        if not part.shape and np.ptp(part.values) == 0:
            raise ValueError(
                f"exog[{name!r}] is constant. Leave it out: the fit has a constant of its own."
            )
    if trend and "trend" in found:
        raise ValueError("exog has a column 'trend', and trend=True adds another. Drop one.")
    return (_parts({"trend": np.arange(1.0, batch.n + 1)}, batch.n, None) if trend else {}) | found


def _columns(exog: Any, n: int) -> list[tuple[Any, Any]]:
    if exog is None:
        return []
    if (columns := columns_of(exog, "exog")) is not None:
        return columns
    if is_pandas(exog):
        return [("x1" if exog.name is None else exog.name, exog)]
    if hasattr(exog, "items"):
        return list(exog.items())
    values = real_array(exog, "exog")
    if values.ndim not in (1, 2) or n not in values.shape:
        raise ValueError(f"exog has shape {values.shape}, and needs {n} rows: one for each date.")
    rows = values.reshape(n, -1).T if len(values) == n else values
    return [(f"x{k}", row) for k, row in enumerate(rows, 1)]


def _parts(exog: Any, n: int, batch: Batch | None) -> dict[str, ArrayBatch]:
    found = {}
    for key, column in _columns(exog, n):
        (part,), _ = aligned([(f"exog[{key!r}]", column)], None, 1)
        if part.n != n:
            raise ValueError(f"{part.name} has {part.n} observations, and needs {n}.")
        if isinstance(batch, ArrayBatch):
            common_shape([batch, part])
        if batch is not None and part.shape not in ((), batch.shape):
            raise ValueError(
                f"exog holds series in the shape {part.shape}, and x in {batch.shape}."
            )
        part.require_finite("Fill it, or shorten the sample.")
        if str(key) in found:
            raise ValueError(f"Two columns of exog are called {key!r}. Rename one.")
        found[str(key)] = part
    return found


@public_in("lmcore.stored")
class RegressionData(NamedTuple):
    """What a fit keeps in order to forecast."""

    x: ArrayBatch
    regressors: dict[str, ArrayBatch]
    trend: bool
    exact: Exact

    def snapshot(self) -> "RegressionData":
        """Copy the values, so that later changes to the caller's arrays do not reach them."""
        x, *parts = (
            replace(part, values=np.array(part.values))
            for part in (self.x, *self.regressors.values())
        )
        return self._replace(x=x, regressors=dict(zip(self.regressors, parts, strict=True)))

    def extended(self, exog: Any, horizon: int) -> list[Source]:
        """Give the regressors with their values at the steps ahead."""
        names, ahead = list(self.regressors)[self.trend :], _parts(exog, horizon, None)
        if not (hasattr(exog, "items") and not is_pandas(exog)) and not hasattr(exog, "columns"):
            ahead = (
                dict(zip(names, ahead.values(), strict=True)) if len(ahead) == len(names) else ahead
            )
        if ahead.keys() != set(names):
            raise ValueError(
                f"exog must hold the next {horizon} values of the fit's regressors, {names}; it "
                f"has {list(ahead)}."
            )
        series = [np.arange(1.0, self.x.n + horizon + 1)] * self.trend
        for name in names:
            parts = self.regressors[name], ahead[name]
            if parts[1].shape not in ((), self.x.shape):
                raise ValueError(f"{parts[1].name} must be one series, or one for each of x.")
            shape = max(part.shape for part in parts)
            series.append(
                np.concatenate([broadcast(part, shape).values for part in parts], axis=-1)
            )
        return [backend.kernels.array_source(values) for values in series]
