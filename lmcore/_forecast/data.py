"""A series with its regressors."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._core.arguments import DataError
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Source
from .._core.warnings import IgnoredOptionWarning, warn
from .._input.alignment import aligned, broadcast
from .._input.batch import ArrayBatch
from .._input.frames import columns_of


@public_in("lmcore.stored")
class Data(NamedTuple):
    """The regressors are broadcast to the shape of the series."""

    y: ArrayBatch
    regressors: dict[str, ArrayBatch]

    @classmethod
    def checked(
        cls, y: Any, exog: Any, names: Iterable[Any], axis: int | None, propagate: bool
    ) -> "Data":
        """Build from the users' arguments, with the named regressors only."""
        wanted = list(dict.fromkeys(names))
        exog = regressors(exog)
        given = list(exog)
        if missing := [name for name in wanted if name not in given]:
            raise DataError(
                f"The model needs the regressor(s) {', '.join(map(repr, missing))}, but exog has "
                f"{', '.join(map(repr, given)) or 'none'}. Pass them in a dict or a DataFrame."
            )
        if given and not wanted:
            warn(
                "exog is not used: no model here takes regressors. HAR(regressors=..., "
                "direct=True) does, and so does your own model if it has the parameter exog.",
                IgnoredOptionWarning,
            )
        columns = [(f"exog[{name!r}]", exog[name]) for name in wanted]
        (series, *parts), shape = aligned([("y", y), *columns], axis, min_length=1)
        if shape != series.shape:
            raise ValueError(f"exog holds series in the shape {shape}, and y in {series.shape}.")
        for part in () if propagate else (series, *parts):
            part.require_finite("Fill or remove it, or pass nan_policy='propagate'.")
        spread = (broadcast(part, shape) for part in parts)
        return cls(series, dict(zip(wanted, spread, strict=True)))

    def sources(self, names: Iterable[Any]) -> list[Source]:
        """Return the series and the named regressors for the kernels."""
        return [self.y.source(), *(self.regressors[name].source() for name in names)]

    def snapshot(self) -> "Data":
        """Copy the values, so that later changes to the caller's arrays do not reach them."""
        parts = [self.y, *self.regressors.values()]
        require_memory(len(parts) * self.y.count * self.y.n, "The model's copy of the data")
        y, *regressors = (
            replace(part, values=np.array(part.values), original=None) for part in parts
        )
        return Data(y, dict(zip(self.regressors, regressors, strict=True)))


def regressors(exog: Any) -> dict[Any, Any]:
    """Check ``exog=``, and give its series by name."""
    if exog is None:
        return {}
    if (columns := columns_of(exog, "exog")) is not None:
        return dict(columns)
    if not hasattr(exog, "keys") or hasattr(exog, "ndim"):
        raise TypeError(
            f"exog must be a dict of series by name, or a DataFrame; got {type(exog).__name__}."
        )
    return {name: exog[name] for name in exog.keys()}  # noqa: SIM118
