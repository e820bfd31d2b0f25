"""Type aliases."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Codes: TypeAlias = NDArray[np.uint8]
Counts: TypeAlias = int | Sequence[int] | NDArray[np.integer[Any]]
Exponents: TypeAlias = float | Sequence[float] | Floats
NanPolicy: TypeAlias = Literal["raise", "propagate"]
# Quoted, so that importing lmcore does not import numpy.random.
Seed: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"
# A scalar for one series, an array for a batch, a pandas Series for a DataFrame.
PerSeries: TypeAlias = Any
# An array, or a pandas object for pandas input.
AlongTime: TypeAlias = Any

# The kernels' own objects. Each instruction set has its own classes, so only the checker sees them.
if TYPE_CHECKING:
    from .._kernels_baseline import (
        ForecastModel as ForecastModel,
        Method as Method,
        Source as Source,
        Task as Task,
    )
else:
    ForecastModel = Method = Source = Task = Any
