"""What all results share. It follows from the axes that their fields declare."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from enum import Enum
from functools import partial
from types import GenericAlias
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Generic,
    NamedTuple,
    Self,
    SupportsIndex,
    TypeVar,
    dataclass_transform,
    overload,
)

import numpy as np

from .._core.public import public_in
from .._core.types import Columns, PerSeries
from .._input.batch import Batch
from .._input.status import BY_CODE
from .axes import BY_SERIES, Axis, by_class, field_axes
from .columns import leaves, tabulated
from .parts import Part, positions, time_last
from .table import Table, Tabular

if TYPE_CHECKING:
    from .panel_result import PanelResult

_Kind = TypeVar("_Kind")
_ARRAY, _new, _set = np.ndarray, object.__new__, object.__setattr__


@public_in("lmcore")
class ConfidenceInterval(NamedTuple, Generic[PerSeries]):
    """The two ends of a confidence interval.

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> interval = lm.local_whittle(x).confidence_interval()
    >>> interval.low < 0.3 < interval.high
    True
    """

    low: PerSeries
    high: PerSeries


@dataclass_transform(kw_only_default=True, eq_default=False, field_specifiers=(field,))
def record(kind: type[_Kind]) -> type[_Kind]:
    """Make the frozen dataclass of a `Record`. Unlike `dataclass`, this lets mypy read `Flag`."""
    return dataclass(frozen=True, eq=False, repr=False, kw_only=True)(kind)


class Record:
    """A frozen dataclass that prints briefly."""

    def __repr__(self) -> str:
        shown = (field.name for field in fields(self) if field.repr)  # type: ignore[arg-type]
        parts = ", ".join(f"{name}={brief(getattr(self, name))}" for name in shown)
        return f"{type(self).__name__}({parts})\n{self._note()}".rstrip()

    def _note(self) -> str:
        """Give what is said in words below the figures."""
        return ""


@public_in("lmcore")
class Result(Record, Tabular, Generic[PerSeries]):
    """Base of what functions return for a series or a batch.

    For type checkers, ``Result[float]`` is that of one series. A batch has an array in the place
    of each number, and a DataFrame a Series.

    Examples
    --------
    >>> fit = lm.local_whittle(lm.simulate.arfima(500, d=0.3, size=3, rng=1))
    >>> isinstance(fit, lm.Result), fit.to_frame().shape[0]
    (True, 3)
    """

    _axis: ClassVar = Axis("result")
    # Before Python 3.13, Generic would demand every type argument.
    __class_getitem__ = classmethod(GenericAlias)  # type: ignore[var-annotated]

    @overload  # no type can say "this class, with floats"
    def take(self, k: SupportsIndex) -> Any: ...
    @overload
    def take(self, k: slice | Iterable[int]) -> Self: ...
    def take(self, k: SupportsIndex | slice | Iterable[int]) -> Any:
        """Give the result for one series of a batch, as if it had been passed alone, or for some.

        Parameters
        ----------
        k : int, slice or sequence of int
            The position. A batch of several dimensions is counted row by row.

        Returns
        -------
        Result

        Examples
        --------
        >>> tests = lm.mean_test(lm.simulate.arfima(500, d=0.3, size=3, rng=1))
        >>> bool(tests.take(1).pvalue == tests.pvalue[1]), tests.take([0, 2]).pvalue.shape
        (True, (2,))
        """
        return self._taken(positions(k, math.prod(self._shape)))

    @staticmethod
    def join(parts: "Iterable[Result[Any]] | Mapping[Any, Result[Any]]") -> "PanelResult":
        """Join results of one function, whose series and options may differ.

        Parameters
        ----------
        parts : sequence or dict of Result
            Those of single series or batches, which are numbered through; or of single series by
            name.

        Returns
        -------
        PanelResult

        Examples
        --------
        >>> fits = {n: lm.gph(lm.simulate.arfima(n, d=0.3, rng=1)) for n in (200, 900)}
        >>> lm.Result.join(fits).m.to_dict()
        {200: 31, 900: 83}
        """
        from .panel_result import joined

        return joined(parts)

    def table(self) -> Table:
        """Give a row for each series; or for each time, if the result has only paths.

        Returns
        -------
        Table

        Examples
        --------
        >>> lm.arch_test(lm.simulate.arfima(500, d=0.3, size=3, rng=1)).table().columns
        ('series', 'statistic', 'pvalue', 'status', 'method', 'n', 'lags')
        """
        return Table(*tabulated(self), type(self).__name__, self._note())

    @classmethod
    def _of(cls, batch: Batch, index: Any = None, index_name: Any = "", /, **columns: Any) -> Self:
        """Shape flat columns as their fields declare; ``index`` takes the place of time."""
        usual, shaped = _form(cls)
        own, single = usual | columns, not batch.shape
        if "n" in usual:
            own["n"] = batch.n
        if len(own) > len(usual):
            own = {name: own[name] for name in usual}
        _set(result := _new(cls), "__dict__", own)
        for name, kind in shaped:
            value, kind = own[name], kind if index is None else result._axis_of(name).kind
            if kind == "series":
                plain = single and type(value) is _ARRAY and value.ndim == 1
                own[name] = value.item() if plain else _shaped(batch.per_series, value)
            elif kind == "time":
                layout = batch.layout()
                own[name] = _shaped(
                    partial(layout.along_time, index=index, index_name=index_name), value
                )
                if not single and value is not None and layout.entities is None:
                    own["_time_axis"] = layout.axis
        if single:
            if type(own.get("status")) is int:
                own["status"] = BY_CODE[own["status"]]
            result._settle(None)
        return result

    def _settle(self, dates: Any) -> None:
        """Finish a new result for one series, such as by trimming rows that a batch pads."""

    @classmethod
    def _overview(cls, panel: "PanelResult") -> str:
        """Give what the report on a panel says before it comes to the entities."""
        return ""

    def _main(self) -> Columns:
        """Give the fields without which a replication of a study has failed."""
        return main_fields(self)

    def _joinable(self, name: str) -> Any:
        """Give a field or property in the form that it has for a batch."""
        return getattr(self, name)

    def _axis_of(self, name: str, declared: Axis | None = None) -> Axis:
        """Give the axis of a field, or of a method that declares one."""
        return declared or field_axes(type(self))[name]

    @property
    def _shape(self) -> tuple[int, ...]:
        """That of the batch; empty for one series."""
        if "status" in field_axes(type(self)) and self._axis_of("status") == BY_SERIES:
            return tuple(np.shape(vars(self)["status"]))
        for _, axis, value in leaves(self):
            if axis.kind == "series":
                return np.shape(value)[: np.ndim(value) - axis.dimensions]
            if axis.kind == "time":
                return time_last(self, value).shape[:-1]
        return ()

    def _taken(self, k: Any, dates: Any = None) -> Self:
        """Do as `take` does; ``dates`` are those of a panel's entity."""
        if not (shape := self._shape):
            if np.ndim(k):
                raise ValueError("This is the result of one series, so it has no batch to take.")
            return self
        part = Part(self, shape, k, dates)
        own = {
            name: part(getattr(self, name), self._axis_of(name)) for name in field_axes(type(self))
        }
        taken = assembled(type(self), own)
        if not np.ndim(k):
            taken._settle(dates)
        return taken


def assembled(kind: type[_Kind], values: dict[str, Any]) -> _Kind:
    """Make a result that owns these fields. A frozen dataclass would set them one by one."""
    result = _new(kind)
    _set(result, "__dict__", values)
    return result


@by_class
def usual_fields(kind: Any) -> dict[str, Any]:
    """Give the default of each field of a result, or None."""
    return {name: getattr(kind, name, None) for name in field_axes(kind)}


def main_fields(result: Any, *more: str) -> Columns:
    """Give those of the usual fields that an object has for each series."""
    names = ("statistic", "pvalue", "d", "variance", "at_bound", "converged", *more)
    return {name: x for name in names if np.ndim(x := getattr(result, name, 0))}


@by_class
def _form(kind: Any) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """Give the `usual_fields`, and the axes of those that are shaped."""
    axes = field_axes(kind).items()
    return usual_fields(kind), [(name, x.kind) for name, x in axes if x.kind in ("series", "time")]


def _shaped(shaper: Callable[[Any], Any], value: Any) -> Any:
    """Do as `through` does, which is slower."""
    if type(value) is _ARRAY:
        return shaper(value)
    if type(value) is dict:
        return {key: _shaped(shaper, item) for key, item in value.items()}
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)([_shaped(shaper, item) for item in value])
    return value


def brief(value: Any) -> str:
    """Show a field on one line."""
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {brief(item)}" for key, item in value.items()) + "}"
    if hasattr(value, "_asdict"):
        return brief(value._asdict())
    if not isinstance(value, tuple) and np.ndim(value):
        text = np.array2string(np.asarray(value), precision=4, threshold=6, edgeitems=2)
        return " ".join(text.split())
    return value.name if isinstance(value, Enum) else repr(value)
