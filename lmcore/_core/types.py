"""Type aliases. Some also tell lmcore the role of an argument, or the axis of a field."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Codes: TypeAlias = NDArray[np.uint8]
Counts: TypeAlias = int | Sequence[int] | NDArray[np.integer[Any]]
Exponents: TypeAlias = float | Sequence[float] | Floats
NanPolicy: TypeAlias = Literal["raise", "propagate"]


class HasArray(Protocol):
    """An array, or a column of any library."""

    def __array__(self) -> Any: ...


# Unlike ArrayLike, this leaves out text.
Reals: TypeAlias = float | Sequence[float] | Sequence[Sequence[float]] | HasArray
# Quoted, so that importing lmcore does not import numpy.random.
Seed: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"
# Arguments that a panel may fill: with one of its columns, or with several by name.
Data: TypeAlias = Annotated[ArrayLike, "one"]
Several: TypeAlias = Annotated[Any, "several"]
# What a kernel gives, by name: an element or a row for each series.
Columns: TypeAlias = dict[str, Any]

if TYPE_CHECKING:
    from pandas import DataFrame as DataFrame, Series as Series
    from typing_extensions import TypeVar

    # A float for one series, an array for a batch, a pandas Series for a DataFrame.
    PerSeries = TypeVar("PerSeries", bound=Any, default=Any, covariant=True)
    # An array, or a pandas object for pandas input.
    AlongTime = TypeVar("AlongTime", bound=Any, default=Any, covariant=True)
else:
    from typing import TypeVar

    PerSeries, AlongTime = TypeVar("PerSeries"), TypeVar("AlongTime")
    DataFrame = Series = Any

# The kernels' own objects. Each instruction set has its own classes, so only the checker sees them.
if TYPE_CHECKING:
    from .._kernels_baseline import (
        AnalysisOptions as AnalysisOptions,
        ForecastModel as ForecastModel,
        Kernel as Kernel,
        Method as Method,
        Source as Source,
        Task as Task,
    )
else:
    AnalysisOptions = ForecastModel = Kernel = Method = Source = Task = Any
