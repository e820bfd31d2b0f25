"""What each part of a result runs along. Its annotation says so, to lmcore and to type checkers.

========================================  ===============================================
``PerSeries``, `Flag`, `Count`, `Code`    a number, a truth, an integer or a status
`Row`, `Matrix`                           an array for each series
`Curve`                                   the same, but too long for tables and studies
``AlongTime``                             a path for each series, shaped like the data
`State`                                   private arrays, with a leading axis of series
``Annotated[..., OWN]``                   what only the result of one series has
anything else                             shared by all the series
========================================  ===============================================

A dict or a tuple of these runs by model as well, and results may hold results.
"""

from collections.abc import Callable
from dataclasses import fields
from functools import cache
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    Generic,
    Literal,
    NamedTuple,
    Never,
    TypeAlias,
    TypeVar,
    get_args,
    get_origin,
    overload,
)

import numpy as np
from numpy.typing import NDArray

from .._core.types import AlongTime, Floats, PerSeries, Series
from .._input.status import Status

if TYPE_CHECKING:
    from .result import Result

_One = TypeVar("_One")
_Element = TypeVar("_Element", bound=np.generic)
_Held = TypeVar("_Held")


class Axis(NamedTuple):
    """What a value runs along."""

    kind: Literal["shared", "series", "time", "result", "state", "own", "labels"]
    dimensions: int = 0  # of each series' own array
    columns: str | None = None  # the field that labels those arrays
    tabled: bool = True  # whether tables and studies take it


SHARED, BY_SERIES, BY_TIME = Axis("shared"), Axis("series"), Axis("time")
OWN, LABELS = Axis("own"), Axis("labels")


class _Each(Generic[_One, _Element]):
    """A field by series whose values are not floats. Type checkers take it for a descriptor."""

    _axis = BY_SERIES

    if TYPE_CHECKING:

        @overload  # only Result[Any] fits this one
        def __get__(self, result: Result[Never], owner: Any, /) -> Any: ...
        @overload
        def __get__(self, result: Result[float], owner: Any, /) -> _One: ...
        @overload
        def __get__(self, result: Result[Floats], owner: Any, /) -> NDArray[_Element]: ...
        @overload
        def __get__(
            self, result: Result[float | Floats], owner: Any, /
        ) -> _One | NDArray[_Element]: ...
        @overload
        def __get__(self, result: Any, owner: Any, /) -> Series: ...
        def __get__(self, result: Any, owner: Any, /) -> Any: ...
        def __set__(self, result: Any, value: Any, /) -> None: ...


Flag: TypeAlias = _Each[bool, np.bool_]
Count: TypeAlias = _Each[int, np.int64]
Code: TypeAlias = _Each[Status, np.uint8]
Row: TypeAlias = Annotated[Floats, Axis("series", 1)]
Curve: TypeAlias = Annotated[Floats, Axis("series", 1, tabled=False)]
Matrix: TypeAlias = Annotated[Floats, Axis("series", 2)]
# A row that pandas input labels, and so has the type of a path.
Labelled: TypeAlias = Annotated[AlongTime, Axis("series", 1)]
LabelledMatrix: TypeAlias = Annotated[Any, Axis("series", 2)]
# A number or a row by series under some options, and one value for all under others.
Varying: TypeAlias = Annotated[Any, BY_SERIES]
# What a function returns without a result around it: a number or a path for each series.
Numbers: TypeAlias = Annotated[Any, BY_SERIES]
Path: TypeAlias = Annotated[Any, BY_TIME]
State: TypeAlias = Annotated[_Held, Axis("state")]


def axis_of(annotation: Any) -> Axis:
    """Find the axis that an annotation declares, at any depth."""
    if get_origin(annotation) is Annotated:
        return annotation.__metadata__[-1]  # type: ignore[no-any-return]
    if isinstance(annotation, TypeVar):
        return {PerSeries: BY_SERIES, AlongTime: BY_TIME}.get(annotation, SHARED)
    if own := getattr(get_origin(annotation) or annotation, "_axis", None):
        return own  # type: ignore[no-any-return]
    return next((axis for axis in map(axis_of, get_args(annotation)) if axis != SHARED), SHARED)


def by_class(function: Callable[[Any], _One]) -> Callable[[Any], _One]:
    """Keep what a function gives for each class. mypy takes no class as a key of `cache`."""
    return cache(function)


@by_class
def field_axes(kind: Any) -> dict[str, Axis]:
    """Give the axes of a result's fields."""
    return {field.name: axis_of(field.type) for field in fields(kind)}


def through(function: Callable[..., Any], *values: Any) -> Any:
    """Apply a function to the leaves of equal nests of dicts and tuples, and keep the nest."""
    first = values[0]
    if isinstance(first, dict):
        keys = dict.fromkeys(key for value in values for key in value)
        return {key: through(function, *(x.get(key, np.nan) for x in values)) for key in keys}
    if hasattr(first, "_fields") or (
        type(first) is tuple and first and isinstance(first[0], tuple)
    ):
        items = [through(function, *own) for own in zip(*values, strict=False)]
        return getattr(first, "_make", tuple)(items)
    return function(*values)
