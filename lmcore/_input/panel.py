"""Long-format data: a series for each entity, of any lengths."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NoReturn

import numpy as np

from .._core.arguments import DataError, one_or_several
from .._core.public import public_in
from .._core.types import Floats
from .conversion import is_pandas, real_array
from .frames import is_dated, to_pandas
from .time_axis import as_dates, require_order, timeline


class PanelGiven(TypeError):
    """A panel has reached code that takes arrays."""


@public_in("lmcore")
class Panel:
    """The result of `panel`. ``len`` counts the entities, and ``[name]`` selects columns.

    Attributes
    ----------
    entities : pandas.Index
        In sorted order; a MultiIndex, if the id has several columns.

    Examples
    --------
    >>> import pandas as pd
    >>> long = pd.DataFrame({"firm": ["A"] * 3 + ["B"] * 2, "t": [1, 2, 3, 1, 2], "y": range(5)})
    >>> len(lm.panel(long, id="firm", time="t"))
    2
    """

    def __init__(self, entities: Any, starts: Any, times: Any, values: dict[Any, Floats]) -> None:
        """For lmcore's own use. Entity k has the rows from starts[k] up to starts[k + 1]."""
        self.entities, self._starts, self._times, self._values = entities, starts, times, values

    @property
    def columns(self) -> tuple[Any, ...]:
        """The names of the values."""
        return tuple(self._values)

    @property
    def lengths(self) -> Any:
        """The number of observations of each entity."""
        import pandas

        return pandas.Series(np.diff(self._starts), self.entities)

    def __len__(self) -> int:
        return len(self.entities)

    def __getitem__(self, names: Any) -> "Panel":
        chosen = names if isinstance(names, list) else [names]
        if missing := [name for name in chosen if name not in self._values]:
            raise KeyError(f"The panel has no column {missing[0]!r}; it has {self.columns}.")
        values = {name: self._values[name] for name in chosen}
        return Panel(self.entities, self._starts, self._times, values)

    def __iter__(self) -> Iterator[Any]:
        yield from self.entities

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        raise PanelGiven("This function takes no panel. Pass the series of one entity.")

    def __repr__(self) -> str:
        lengths = np.diff(self._starts)
        return (
            f"Panel of {', '.join(map(repr, self.columns))}: {len(self):,} entities with "
            f"{lengths.min():,} to {lengths.max():,} observations"
        )

    def _dates(self, entity: int) -> Any:
        if self._times is None:  # results that were joined
            return None
        return self._times[self._starts[entity] : self._starts[entity + 1]]

    def _length(self, entity: int) -> int:
        return 0 if self._times is None else len(self._dates(entity))

    def _is_aligned(self, other: "Panel") -> bool:
        same = self.entities.equals(other.entities) and np.array_equal(self._starts, other._starts)
        return bool(same and self._times.equals(other._times))

    def _rows(self, column: Any, members: Sequence[int]) -> Floats:
        values, starts = self._values[column], self._starts
        return np.stack([values[starts[k] : starts[k + 1]] for k in members])


@public_in("lmcore")
def panel(frame: Any, id: Any, time: Any, value: Any = None) -> Panel:
    """Read long-format data, for any function that takes a batch.

    The series may differ in length and in their dates. Rows are sorted by time within each entity,
    and those with a missing value are trimmed from its two ends.

    Parameters
    ----------
    frame : DataFrame or Series
        Of pandas, polars or pyarrow, with a row for each entity and time.
    id : str or list of str
        The column, or the level of the index, that holds the entities. Several, such as a country
        and a sector, make an entity of each combination.
    time : str
        The same for the times.
    value : str or list of str, optional
        The columns of numbers; by default all the others that hold no dates. For `compare` or
        `dm_test`, take the outcomes and the forecasts into one panel, and select them by name.

    Returns
    -------
    Panel
        Functions give a `PanelResult` for it, or a Series that is labelled by entity.

    Examples
    --------
    >>> import pandas as pd
    >>> long = pd.DataFrame({"country": ["A"] * 300 + ["B"] * 200, "t": [*range(300), *range(200)]})
    >>> long["inflation"] = lm.simulate.arfima(500, 0.3, rng=1)
    >>> fit = lm.local_whittle(lm.panel(long, id="country", time="t", value="inflation"))
    >>> fit.n.to_dict()
    {'A': 300, 'B': 200}
    """
    import pandas

    table = pandas_frame(frame)
    keys = id if isinstance(id, list) and id else [id]
    levels = [labels_of(table, "id", key) for key in keys]
    ids = pandas.MultiIndex.from_arrays(levels) if keys[1:] else levels[0]
    times = labels_of(table, "time", time)
    others = [name for name in table.columns if name not in (*keys, time)]
    names = one_or_several(value)
    if value is None:
        names = tuple(name for name in others if not is_dated(pandas.Index(table[name])))
    if not names or any(np.ndim(name) or name not in others for name in names):
        raise ValueError(f"value must name some of the columns {others}; got {value!r}.")
    values = {name: numbers_of(table[name], value is None) for name in names}

    codes, entities = pandas.factorize(ids, sort=True)
    ranks, times = ranked_times(times)
    order = np.lexsort((ranks, codes))
    if (twice := order[1:][(np.diff(codes[order]) == 0) & (np.diff(ranks[order]) == 0)]).size:
        raise ValueError(
            f"{id} {ids[twice[0]]} has more than one row at the time {times[twice[0]]}. Remove the "
            "duplicates, or give the columns that tell them apart as a list in id."
            + " To compare the forecasts of a cross-validation, use compare_frame."
            * ("cutoff" in table)
        )
    complete = ~np.any([np.isnan(column[order]) for column in values.values()], axis=0)
    order = order[_inside(complete, codes[order])]
    counts = np.bincount(codes[order], minlength=len(entities))
    if not counts.any():
        raise ValueError("frame has no row with all the values. Choose fewer columns as value.")
    return Panel(
        entities.set_names(keys) if keys[1:] else pandas.Index(np.asarray(entities), name=keys[0]),
        np.append(0, counts.cumsum()),
        times[order].rename(time),
        {name: column[order] for name, column in values.items()},
    )


def pandas_frame(frame: Any) -> Any:
    """Check ``frame=``."""
    if not is_pandas(table := to_pandas(frame)):
        raise TypeError(f"frame must be a data frame; got {type(frame).__name__}.")
    return table.to_frame() if table.ndim == 1 else table


def numbers_of(column: Any, by_default: bool) -> Floats:
    """Give the values of a column, which the user may not have chosen."""
    try:
        return real_array(column, f"The column {column.name!r}").astype(float)
    except TypeError as error:
        raise TypeError(f"{error}{' Choose the columns with value=.' * by_default}") from None


def labels_of(table: Any, role: str, name: Any) -> Any:
    """Give a column or a level of the index, which must have no gaps."""
    import pandas

    known = [*table.columns, *(level for level in table.index.names if level is not None)]
    if np.ndim(name) or name not in known:
        raise ValueError(
            f"{role} must be one of the columns or index levels {known}; got {name!r}."
        )
    labels = pandas.Index(table[name]) if name in table else table.index.get_level_values(name)
    if labels.hasnans:
        raise ValueError(
            f"The {role} column has a missing value at position {labels.isna().argmax()}."
        )
    return labels


def ranked_times(times: Any) -> tuple[Any, Any]:
    """Give numbers that sort the times, and the times as dates where they surely are."""
    import pandas

    codes, distinct = pandas.factorize(times)
    distinct = keys = as_dates(pandas.Index(distinct, name=times.name))
    if distinct.inferred_type == "string":
        found = timeline(distinct)
        if found is None or np.isnan(found.times).any() or not found.certain:
            raise ValueError(
                f"The order of the time column ({distinct[0]!r}) cannot be read for certain. "
                "Convert it with pandas.to_datetime."
            )
        keys = found.times
    return pandas.factorize(keys, sort=True)[0][codes], distinct[codes]


def _inside(complete: Any, codes: Any) -> Any:
    """Flag the rows from each entity's first complete one to its last; ``codes`` are sorted."""
    before = np.maximum.accumulate(np.where(complete, codes, -1))
    after = np.minimum.accumulate(np.where(complete, codes, len(codes))[::-1])[::-1]
    return (before == codes) & (after == codes)


def own_part(value: Any, entity: Any) -> Any:
    """Give one entity's series in the place of each panel in an argument."""
    if isinstance(value, dict):
        return {key: own_part(item, entity) for key, item in value.items()}
    if not isinstance(value, Panel):
        return value
    if entity not in value.entities:
        raise DataError(f"The panel of {', '.join(map(repr, value.columns))} lacks {entity!r}.")
    k, pandas = value.entities.get_loc(entity), sys.modules["pandas"]
    frame = pandas.DataFrame({name: value._rows(name, [k])[0] for name in value.columns})
    return frame.set_axis(value._dates(k)).squeeze("columns")


def stacked_panel(paths: Any) -> Panel | None:
    """Make a panel again of several paths by entity and date, as functions return them for one."""
    parts = list(paths.values()) if isinstance(paths, dict) else [paths]
    if not parts or not all(is_pandas(x) and x.index.nlevels > 1 for x in parts):
        return None
    frame = sys.modules["pandas"].DataFrame(paths)
    with suppress(ValueError):  # the levels are the parts of one series' dates
        require_order(frame.index, "")
        return None
    *keys, time = (f"level {k}" if x is None else x for k, x in enumerate(frame.index.names))
    return panel(frame.rename_axis([*keys, time]), keys, time, list(frame.columns))
