"""Run a function on each group of equally long series of a panel, and join the results."""

import sys
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from .._core.planners import defaults
from .._core.public import public_in
from .._core.warnings import once_each
from .batch import POSITION, Group
from .conversion import is_pandas
from .panel import Panel, PanelGiven

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Fields whose arrays are not by series; and those of a backtest that run along its dates.
_SHARED = {"frequencies", "horizons", "m", "scales"}
_BY_TARGET_DATE = {"actual", "forecasts", "errors", "losses", "status", "loss_matrix"}
# Arguments that hold several named series; and those that hold one, dated like the panel.
_SEVERAL = ("forecasts", "losses", "exog")
_ALONGSIDE = ("actual", "forecast", "forecast1", "forecast2", "small", "large", "vix", "variance")


class _Place(NamedTuple):
    """Where a value comes from, in each group."""

    panel: Panel
    groups: list[list[int]]
    field: str = ""
    dates: list[Any] | None = None  # of a backtest
    columns: Any = None  # of its tables


@public_in("lmcore")
class PanelResult:
    """What a function gives for a `Panel`. It has the fields and methods of the usual result.

    A number for each series comes as a Series by entity, and a row as a DataFrame. What runs along
    time comes as a Series or DataFrame by entity and date. A table gains a column of entities.

    Examples
    --------
    >>> import pandas as pd
    >>> long = pd.DataFrame({"firm": ["A"] * 300 + ["B"] * 200, "t": [*range(300), *range(200)]})
    >>> long["y"] = lm.simulate.arfima(500, d=0.3, rng=1)
    >>> lm.local_whittle(lm.panel(long, id="firm", time="t", value="y")).d.round(2).to_dict()
    {'A': 0.26, 'B': 0.33}
    """

    def __init__(self, panel: Panel, groups: list[list[int]], parts: list[Any]) -> None:
        """For lmcore's own use."""
        self._panel, self._groups, self._parts = panel, groups, parts

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        parts = self._parts
        dated = name in _BY_TARGET_DATE and hasattr(parts[0], "horizons")
        place = _Place(self._panel, self._groups, name)
        if dated:
            columns = parts[0].names if name == "loss_matrix" else parts[0].horizons
            place = place._replace(dates=[part.index for part in parts], columns=columns)
        if name in ("table", "to_frame", "to_csv", "to_latex") and hasattr(parts[0], "table"):
            return getattr(self._table(), name)
        if name == "verdict":
            return "\n".join(f"{key}: {text}" for key, text in self._by_entity("_verdicts").items())
        found = [getattr(part, name) for part in parts]
        if not callable(found[0]) or name in ("loss", "model"):
            return _joined(found, place)

        def method(*arguments: Any, **keywords: Any) -> Any:
            with once_each():
                results = [own(*arguments, **keywords) for own in found]
            if place.dates and keywords.get(
                "drop_missing"
            ):  # the dates that are left are not known
                return _joined(results, place._replace(dates=None))
            return _joined(results, place)

        return method

    def __dir__(self) -> list[str]:
        return [name for name in dir(self._parts[0]) if not name.startswith("_")]

    def __repr__(self) -> str:
        title = f"{type(self._parts[0]).__name__} for {len(self._panel):,} entities"
        if hasattr(self._parts[0], "_verdicts"):
            return f"{title}\n{self.verdict}"
        if hasattr(self._parts[0], "table"):
            return f"{title}\n{self._table()!r}"
        fields = {name: getattr(self, name) for name in vars(self._parts[0]) if name[0] != "_"}
        own = {
            key: x for key, x in fields.items() if is_pandas(x) and x.ndim == x.index.nlevels == 1
        }
        return f"{title}\n{sys.modules['pandas'].DataFrame(own)}" if own else title

    def _by_entity(self, method: str) -> dict[Any, Any]:
        """Call a method that gives an item for each series."""
        items: dict[int, Any] = {}
        for group, part in zip(self._groups, self._parts, strict=True):
            items |= dict(zip(group, getattr(part, method)(), strict=True))
        return {self._panel.entities[k]: items[k] for k in sorted(items)}

    def _table(self) -> Any:
        tables, name = self._by_entity("_tables"), str(self._panel.entities.name)
        first = next(iter(tables.values()))
        rows = tuple(
            (getattr(key, "item", lambda key=key: key)(), *row)
            for key, table in tables.items()
            for row in table.rows
        )
        return type(first)((name, *first.columns), rows, first.title)


def over_panels(by_dates: bool = False, systems: bool = False) -> Callable[[_Function], _Function]:
    """Let a function of batches take panels. Groups share their length, or else all their dates.

    With ``systems``, the argument x holds several series.
    """

    def extend(function: _Function) -> _Function:
        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            try:
                return function(*arguments, **keywords)
            except PanelGiven:  # so that other input pays for no check
                pass
            given = dict(zip(defaults(function), arguments, strict=False)) | keywords
            if systems and isinstance(given["x"], Panel):
                given["x"] = {column: given["x"][column] for column in given["x"].columns}
            return _by_groups(function, given, by_dates)

        return cast(_Function, call)

    return extend


def _panels_in(value: Any) -> list[Panel]:
    items = (
        value.values()
        if isinstance(value, Mapping)
        else value
        if isinstance(value, list | tuple)
        else [value]
    )
    return [item for item in items if isinstance(item, Panel)]


def _by_groups(function: Callable[..., Any], given: dict[str, Any], by_dates: bool) -> Any:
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
    groups, parts = list(grouped.values()), []
    with once_each():
        for group in groups:
            own = {
                name: _share(name, value, panel, group, by_dates) for name, value in given.items()
            }
            try:
                parts.append(function(**own))
            except (TypeError, ValueError) as error:
                error.add_note(f"In the panel, among {panel.entities[group][:5].tolist()}.")
                raise
    return _joined(parts, _Place(panel, groups))


def _share(name: str, value: Any, panel: Panel, group: list[int], by_dates: bool) -> Any:
    """Give one group's part of an argument."""
    pandas = sys.modules["pandas"]

    def frame(source: Panel, column: Any) -> Any:
        rows = source._rows(column, group)
        index = (
            panel._dates(group[0]) if by_dates else pandas.RangeIndex(rows.shape[1], name=POSITION)
        )
        return pandas.DataFrame(rows.T, index, panel.entities[group], copy=False)

    def series(source: Any) -> Any:
        if not isinstance(source, Panel):
            raise TypeError(f"{name} must come from the panel too, so that its dates are known.")
        if len(source.columns) > 1:
            raise ValueError(f"{name} has the columns {source.columns}. Select one by its name.")
        if name in ("x", "z") and source is value and not by_dates:
            return Group(source._rows(source.columns[0], group), panel.entities[group])
        return frame(source, source.columns[0])

    if isinstance(value, Panel) and name in _SEVERAL:
        return {column: frame(value, column) for column in value.columns}
    if isinstance(value, Mapping) and name in (*_SEVERAL, "x"):
        return {key: series(item) for key, item in value.items()}
    if name == "forecasts":
        return {getattr(item, "columns", [k])[0]: series(item) for k, item in enumerate(value)}
    if isinstance(value, Panel) or name in _ALONGSIDE:
        return series(value)
    if name == "d" and isinstance(value, PanelResult):
        if value._panel._is_aligned(panel) and group in value._groups:
            return value._parts[value._groups.index(group)]
        value = value.d
    if name == "d" and is_pandas(value):
        if len(missing := panel.entities.difference(value.index)):
            raise ValueError(f"d has no value for the entity {missing[0]!r}.")
        return value.loc[panel.entities[group]]
    if name == "d" and not callable(value) and np.shape(value) == (len(panel),):
        return np.asarray(value)[group]
    return value


def _joined(parts: list[Any], place: _Place) -> Any:
    first = parts[0]
    if isinstance(first, dict):
        keys = dict.fromkeys(key for part in parts for key in part)
        return {key: _joined([part.get(key, np.nan) for part in parts], place) for key in keys}
    if hasattr(first, "_fields"):
        return type(first)(*(_joined(list(own), place) for own in zip(*parts, strict=True)))
    if place.field == "modes" and type(first) is tuple:
        return tuple(_joined(list(own), place) for own in zip(*parts, strict=True))
    if hasattr(first, "__dataclass_fields__") and place.field != "model":
        return PanelResult(place.panel, place.groups, parts)
    if is_pandas(first) and first.ndim == 2:
        return _along_time(parts, place)
    if isinstance(first, np.ndarray) and place.field not in _SHARED and first.ndim > 2:
        return _by_rows(parts, place)
    if any(map(is_pandas, parts)) or (isinstance(first, np.ndarray) and place.field not in _SHARED):
        return _by_series(parts, place)
    if all(np.array_equal(part, first) for part in parts[1:]):
        return first
    pandas, own = (
        sys.modules["pandas"],
        [p for p, g in zip(parts, place.groups, strict=True) for _ in g],
    )
    return _in_order(pandas.Series(own), place)


def _in_order(rows: Any, place: _Place) -> Any:
    return rows.iloc[np.argsort(np.concatenate(place.groups))].set_axis(place.panel.entities)


def _by_series(parts: list[Any], place: _Place) -> Any:
    """Join a number or a row for each series; shorter rows are padded with NaN."""
    pandas = sys.modules["pandas"]
    if np.ndim(parts[0]) == 2:
        return _in_order(pandas.concat(map(pandas.DataFrame, parts)), place)
    spread = (np.broadcast_to(part, len(g)) for part, g in zip(parts, place.groups, strict=True))
    return _in_order(pandas.Series(np.concatenate(list(spread))), place)


def _stacked(pieces: dict[int, Any], panel: Panel) -> Any:
    order = sorted(pieces)
    return sys.modules["pandas"].concat(
        [pieces[k] for k in order], keys=panel.entities[order], names=[panel.entities.name]
    )


def _along_time(frames: list[Any], place: _Place) -> Any:
    pieces = {}
    for frame, group in zip(frames, place.groups, strict=True):
        for column, k in enumerate(group):
            pieces[k] = frame.iloc[:, column].rename(None)
            if frame.index.name == POSITION:
                pieces[k].index = place.panel._dates(k)[frame.index]
    return _stacked(pieces, place.panel)


def _by_rows(arrays: list[Any], place: _Place) -> Any:
    """Join a matrix for each series."""
    pieces: dict[int, Any] = {}
    for number, (array, group) in enumerate(zip(arrays, place.groups, strict=True)):
        dates = place.dates[number][-array.shape[1] :] if place.dates else None
        pieces |= {
            k: sys.modules["pandas"].DataFrame(x, dates, place.columns)
            for k, x in zip(group, array, strict=True)
        }
    return _stacked(pieces, place.panel)
