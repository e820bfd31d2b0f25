"""The kinds of input that the overloads in the public stubs tell apart."""

from collections.abc import Mapping, Sequence
from typing import Any, Never, TypeAlias

import numpy as np

from .types import DataFrame, Floats, Series

# Only an array whose type leaves its dimensions open fits this.
AnyShape: TypeAlias = np.ndarray[tuple[Never, Never, Never, Never], np.dtype[Any]]
OneSeries: TypeAlias = np.ndarray[tuple[int], np.dtype[Any]] | Sequence[float]
ManySeries: TypeAlias = (
    np.ndarray[tuple[int, int, *tuple[int, ...]], np.dtype[Any]] | Sequence[OneSeries]
)
# Several series on the same dates; and batches of those.
OneSet: TypeAlias = (
    np.ndarray[tuple[int, int], np.dtype[Any]] | Sequence[OneSeries] | Mapping[Any, OneSeries]
)
LabelledSet: TypeAlias = DataFrame | Sequence[Series] | Mapping[Any, Series]
ManySets: TypeAlias = (
    np.ndarray[tuple[int, int, int, *tuple[int, ...]], np.dtype[Any]] | Mapping[Any, ManySeries]
)
# Whether these hold one set or many depends on dimensions that their types leave open.
AnySet: TypeAlias = AnyShape | Sequence[AnyShape] | Mapping[Any, AnyShape]

FloatOrArray: TypeAlias = float | Floats
Vector: TypeAlias = np.ndarray[tuple[int], np.dtype[np.float64]]
Rows: TypeAlias = np.ndarray[tuple[int, int], np.dtype[np.float64]]
