"""Run a function on each group of equally long series of a panel."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from inspect import signature
from typing import Any, TypeVar, cast

import numpy as np

from .._core.arguments import DataError
from .._core.types import Data, Several
from .._input.batch import Group
from .._input.conversion import is_pandas
from .._input.panel import Panel, PanelGiven
from .._input.panel_runs import attempted
from .._output.axes import SHARED, Axis, axis_of
from .._output.panel_result import PanelResult
from .._output.result import Result

_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True, repr=False)
class _Plain(Result):
    """Numbers or paths that a function returns as they are."""

    value: Any
    axis: Axis
    count: int

    def _axis_of(self, name: str, declared: Axis | None = None) -> Axis:
        return self.axis if name == "value" else SHARED

    @property
    def _shape(self) -> tuple[int, ...]:
        return (self.count,)


def over_panels(by_dates: bool = False) -> Callable[[_Function], _Function]:
    """Let a function of batches take panels. Groups share their length, or else all their dates."""

    def extend(function: _Function) -> _Function:
        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            try:
                return function(*arguments, **keywords)
            except PanelGiven:  # so that other input pays for no check
                pass
            return by_groups(function, arguments, keywords, by_dates)

        return cast(_Function, call)

    return extend


def by_groups(
    function: Callable[..., Any],
    arguments: tuple[Any, ...],
    keywords: dict[str, Any],
    by_dates: bool = False,
) -> Any:
    """Make a call that has panels among its arguments."""
    declared = signature(function)
    declared.bind(*arguments, **keywords)
    given = dict(zip(declared.parameters, arguments, strict=False)) | keywords
    roles = {name: parameter.annotation for name, parameter in declared.parameters.items()}
    panel, *others = (found for value in given.values() for found in _panels_in(value))
    if not all(map(panel._is_aligned, others)):
        raise ValueError(
            "The entities or dates of the panels differ, and lmcore does not pair them by "
            "position. Make one panel with value=[...], and select its columns by name."
        )
    if given.get("axis") is not None:
        raise ValueError("axis does not apply to a panel. Leave it out.")
    keys = np.diff(panel._starts).tolist()
    if by_dates:
        codes = panel._times.factorize()[0]
        keys = [part.tobytes() for part in np.split(codes, panel._starts[1:-1])]
    grouped: dict[Any, list[int]] = {}
    for k, key in enumerate(keys):
        grouped.setdefault(key, []).append(k)

    def work(group: list[int]) -> Any:
        dates = panel._dates(group[0]) if by_dates else None
        own = {
            name: _share(name, roles.get(name), x, panel, group, dates) for name, x in given.items()
        }
        found = function(**own)
        return found if axis.kind == "result" else _Plain(found, axis, len(group))

    axis = (
        Result._axis
        if isinstance(declared.return_annotation, str)
        else axis_of(declared.return_annotation)
    )
    result = PanelResult(panel, *attempted(panel, list(grouped.values()), work))
    return result if axis.kind == "result" else result.value


def _panels_in(value: Any) -> list[Panel]:
    value = list(value.values()) if isinstance(value, Mapping) else value
    return [x for x in (value if isinstance(value, list | tuple) else [value]) if type(x) is Panel]


def _share(name: str, role: Any, value: Any, panel: Panel, group: list[int], dates: Any) -> Any:
    """Give one group's part of an argument."""

    def series(source: Any) -> Group:
        if not isinstance(source, Panel):
            raise TypeError(f"{name} must come from the panel too, so that its dates are known.")
        if len(source.columns) > 1:
            raise DataError(f"{name} has the columns {source.columns}. Select one by its name.")
        return Group(
            source._rows(source.columns[0], group), panel.entities[group], dates, source.columns[0]
        )

    if role is Several and value is not None:
        if isinstance(value, Panel):
            value = {column: value[column] for column in value.columns}
        elif not isinstance(value, Mapping):
            value = {getattr(item, "columns", [k])[0]: item for k, item in enumerate(value)}
        return {key: series(item) for key, item in value.items()}
    if role is Data or isinstance(value, Panel):
        return series(value)
    if name != "d" or callable(value):
        return value
    if isinstance(value, PanelResult):
        if value._panel._is_aligned(panel) and group in value._groups:
            return value._parts[value._groups.index(group)]
        value = value.d
    if is_pandas(value):
        if len(missing := panel.entities.difference(value.index)):
            raise DataError(f"d has no value for the entity {missing[0]!r}.")
        return value.loc[panel.entities[group]]
    return np.asarray(value)[group] if np.shape(value) == (len(panel),) else value
