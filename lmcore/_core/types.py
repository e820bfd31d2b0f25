"""Type aliases."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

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
# A batch as the kernels read it.
Source: TypeAlias = Any
