"""The result for a panel: those of its groups of entities, joined as their axes declare."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial, wraps
from inspect import signature
from typing import Any

import numpy as np

from .._core.public import public_in
from .._input.panel import Panel, own_part
from .._input.panel_runs import attempted
from .axes import OWN, SHARED, Axis, axis_of, field_axes
from .joining import Joiner
from .parts import Part, positions
from .result import Result
from .table import Table, Tabular

_MOST_VERDICTS = 24  # that follow a summary in print


@public_in("lmcore")
class PanelResult(Tabular):
    """What a function gives for a `Panel`. It has the fields and methods of the usual result.

    A number for each series comes as a Series by entity, and a row as a DataFrame. What runs along
    time comes as a Series or DataFrame by entity and date. A table gains a column of entities.
    ``result[entity]`` is what that entity's series gives alone.

    An entity that is too short for the function has no result. Its numbers are NaN, its counts -1
    and its ``status`` is ``TOO_SHORT``; it has no rows in what runs along time.

    Examples
    --------
    >>> import pandas as pd
    >>> long = pd.DataFrame({"firm": ["A"] * 300 + ["B"] * 200, "t": [*range(300), *range(200)]})
    >>> long["y"] = lm.simulate.arfima(500, d=0.3, rng=1)
    >>> lm.local_whittle(lm.panel(long, id="firm", time="t", value="y")).d.round(2).to_dict()
    {'A': 0.26, 'B': 0.33}
    """

    def __init__(self, panel: Panel, groups: list[list[int]], parts: list[Any]) -> None:
        """For lmcore's own use. Each part is the result of a group, or of its only entity."""
        self._panel, self._groups, self._parts = panel, groups, parts

    @property
    def entities(self) -> Any:
        """Their labels, as a pandas index."""
        return self._panel.entities

    def take(self, k: int | slice | Iterable[int]) -> Any:
        """Give the result of the entity at a position, or a `PanelResult` for several.

        Parameters
        ----------
        k : int, slice or sequence of int
            Among ``entities``.

        Returns
        -------
        Result or PanelResult

        Examples
        --------
        >>> fits = {n: lm.gph(lm.simulate.arfima(n, d=0.3, rng=1)) for n in (200, 900)}
        >>> lm.Result.join(fits).take(1).n
        900
        """
        if not np.size(chosen := positions(k, len(self._panel))):
            raise IndexError("k must hold at least one position.")
        if np.ndim(chosen):
            known = np.flatnonzero(np.isin(chosen, np.concatenate(self._groups))).tolist() or [0]
            return _of_singles(self.entities[chosen], {k: self.take(chosen[k]) for k in known})
        for group, part in zip(self._groups, self._parts, strict=True):
            if chosen in group:
                return part._taken(group.index(chosen), self._panel._dates(chosen))
        raise ValueError(f"The entity {self.entities.tolist()[chosen]!r} has no result.")

    def table(self) -> Table:
        """Give the tables of all the entities, one below the other.

        Returns
        -------
        Table

        Examples
        --------
        >>> fits = {n: lm.gph(lm.simulate.arfima(n, d=0.3, rng=1)) for n in (200, 900)}
        >>> lm.Result.join(fits).table()["m"].tolist()
        [31, 83]
        """
        table: Table = self._member(OWN, lambda one, _: one.table())
        return table

    def __getitem__(self, entity: Any) -> Any:
        if entity not in self.entities:
            raise KeyError(f"There is no entity {entity!r}. For a field, write .{entity}.")
        place = self.entities.get_loc(entity)
        return self.take(np.flatnonzero(place) if np.ndim(place) else place)

    def __iter__(self) -> Iterator[Any]:
        yield from self.entities

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        first = self._parts[0]
        if name in field_axes(type(first)):
            return self._member(first._axis_of(name), lambda part, _: getattr(part, name))
        member = getattr(type(first), name)
        if name == "of_series":
            return self.take
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        declared = signature(function).return_annotation
        axis = first._axis_of(name, axis_of(declared))
        # Only numbers can be computed for a whole group. The rest may depend on its company.
        axis = axis if axis.kind == "series" else OWN
        if function is not member:
            return self._member(axis, lambda part, _: part._joinable(name), declared is str)

        @wraps(function)
        def method(*arguments: Any, **keywords: Any) -> Any:
            def call(part: Any, group: list[int]) -> Any:
                own = partial(own_part, entity=self.entities[group[0]])
                return getattr(part, name)(*map(own, arguments), **own(keywords))

            return self._member(axis, call)

        return method

    def __dir__(self) -> list[str]:
        return [name for name in {*dir(self._parts[0]), *vars(type(self))} if name[0] != "_"]

    def __repr__(self) -> str:
        kind = type(self._parts[0])
        title = f"{kind.__name__} for {len(self._panel):,} entities"
        if overview := kind._overview(self):
            if len(self._panel) > _MOST_VERDICTS:
                return f"{overview}\n\nSee .verdict for all the entities, or [entity] for one."
            title = f"{overview}\n"
        return f"{title}\n{self.verdict if hasattr(kind, 'verdict') else repr(self.table())}"

    def _member(self, axis: Axis, get: Callable[[Any, list[int]], Any], text: bool = False) -> Any:
        """Join what `get` gives for each group, or for each entity if the axis asks for that."""
        groups, parts = self._groups, self._parts
        if axis.kind in ("time", "own", "labels"):
            groups, parts = self._singles(get if axis.kind == "time" else None, axis)
        if axis.kind == "time":
            return Joiner(self._panel, groups, axis).of(parts)
        owners = {group[0]: part for group, part in zip(groups, parts, strict=True)}
        groups, values = attempted(self._panel, groups, lambda group: get(owners[group[0]], group))
        if text:
            labels = self.entities.tolist()
            return "\n".join(f"{labels[k]}: {x}" for (k,), x in zip(groups, values, strict=True))
        batches = [bool(owners[group[0]]._shape) for group in groups] if axis != SHARED else None
        columns = axis.columns and getattr(parts[0], axis.columns)
        return Joiner(self._panel, groups, axis, batches, columns, PanelResult).of(values)

    def _singles(self, get: Any, axis: Axis) -> tuple[list[list[int]], list[Any]]:
        """Give each entity's result, or its part of what `get` gives, in the order of the panel."""
        found = {}
        for group, part in zip(self._groups, self._parts, strict=True):
            whole, shape = get(part, group) if get else part, part._shape
            for position, k in enumerate(group):
                own = Part(part, shape, position, self._panel._dates(k))
                found[k] = own(whole, axis if get else part._axis) if shape else whole
        return [[k] for k in sorted(found)], [found[k] for k in sorted(found)]


def joined(parts: Iterable[Any] | Mapping[Any, Any]) -> PanelResult:
    """Give `Result.join`."""
    import pandas

    results = list(parts.values() if isinstance(parts, Mapping) else parts)
    if len(set(map(type, results))) != 1 or not isinstance(results[0], Result):
        raise TypeError("parts must hold results of single series or batches, all of one kind.")
    singles = dict(enumerate(x.take(k) for x in results for k in range(math.prod(x._shape))))
    if not isinstance(parts, Mapping):
        return _of_singles(pandas.RangeIndex(len(singles), name="series"), singles)
    if len(singles) != len(results):
        raise ValueError("In a dict, each result must be that of one series. Pass a list.")
    return _of_singles(pandas.Index(list(parts)), singles)


def _of_singles(entities: Any, results: dict[int, Any]) -> PanelResult:
    return PanelResult(Panel(entities, None, None, {}), [[k] for k in results], [*results.values()])
