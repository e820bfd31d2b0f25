"""Join the values of a panel's groups or entities into pandas objects."""

import sys
from typing import Any, NamedTuple

import numpy as np

from .._input.conversion import is_pandas
from .._input.panel import Panel
from .._input.status import Status
from .axes import Axis, through
from .table import Table, Tabular, tidy

# What stands for an entity without a result, by the kind of the others' values.
_ABSENT = {"b": False, "i": -1, "u": Status.TOO_SHORT.value}


class Joiner(NamedTuple):
    """Takes a value for each group."""

    panel: Panel
    groups: list[list[int]]
    axis: Axis
    batches: list[bool] | None = None  # whether each value has a leading axis of entities
    columns: Any = None  # the labels of a row
    nested: Any = None  # makes the panel's result from results

    def of(self, values: list[Any]) -> Any:
        """Join them, at any depth of dicts and named tuples."""
        if self.axis.kind == "shared" and not isinstance(values[0], dict):
            return self._shared(*values)
        return through(self._leaves, *values)

    def _leaves(self, *values: Any) -> Any:
        first, pandas = values[0], sys.modules["pandas"]
        if isinstance(first, Table):
            return self._tables(values)
        if isinstance(first, Tabular):
            return self.nested(self.panel, self.groups, list(values))
        by_series, arrays = self.axis.kind == "series", any(map(_is_array, values))
        if not arrays and not (by_series and first is not None and not all(self.batches or [])):
            return self._shared(*values)
        if not by_series and (is_pandas(first) or self.axis.kind == "time"):
            paths = [x if x.ndim == 2 else pandas.Series(x).rename(None) for x in values]
            return self._stacked(paths)
        flags = self.batches or [False] * len(values)
        blocks = [
            np.asarray(x) if batch and _is_array(x) else np.array([_coded(x)] * len(group))
            for x, batch, group in zip(values, flags, self.groups, strict=True)
        ]
        if (dimensions := max(block.ndim for block in blocks)) == 1:
            return self._by_entity(pandas.Series(np.concatenate(blocks)))
        if dimensions == 2:
            frames = [
                pandas.DataFrame(x.reshape(len(x), x[0].size), columns=self.columns) for x in blocks
            ]
            return self._by_entity(pandas.concat(frames))
        return self._stacked([_frame(x) for block in blocks for x in block])

    def _shared(self, *values: Any) -> Any:
        """Give the one value, or a Series if the groups differ in it."""
        if all(x is values[0] or np.array_equal(x, values[0]) for x in values[1:]):
            return values[0]
        each = [x for x, group in zip(values, self.groups, strict=True) for _ in group]
        return self._by_entity(sys.modules["pandas"].Series(each))

    def _by_entity(self, rows: Any) -> Any:
        rows, count = rows.set_axis(np.concatenate(self.groups)), len(self.panel)
        absent = _ABSENT.get(rows.to_numpy().dtype.kind, np.nan)
        return rows.reindex(range(count), fill_value=absent).set_axis(self.panel.entities)

    def _stacked(self, pieces: list[Any]) -> Any:
        numbers, entities = np.concatenate(self.groups), self.panel.entities
        order = np.argsort(numbers)
        return sys.modules["pandas"].concat(
            [pieces[k] for k in order], keys=entities[numbers[order]], names=entities.names
        )

    def _tables(self, tables: tuple[Table, ...]) -> Table:
        """Stack them. What differs in their titles and notes is said for each entity."""
        entities = self.panel.entities
        labels = entities[np.concatenate(self.groups)].tolist()
        names = [str("entity" if name is None else name) for name in entities.names]
        names = [f"{name} (entity)" if name in tables[0].columns else name for name in names]
        columns = [*max((table.columns for table in tables), key=len)]
        columns += [name for table in tables for name in table.columns if name not in columns]
        own: dict[int, Any] = dict(zip(np.concatenate(self.groups).tolist(), tables, strict=True))
        lacking = [{"status": Status.TOO_SHORT.name} if "status" in columns else {}]
        records = [
            dict(zip(names, label if names[1:] else [label], strict=True))
            | dict.fromkeys(columns)
            | row
            for k, label in enumerate(entities.tolist())
            for row in own.get(k, lacking)
        ]
        one_title = len({table.title for table in tables}) == 1
        texts = [([] if one_title else [x.title]) + x.note.splitlines() for x in tables]
        common = [line for line in texts[0] if all(line in text for text in texts)]
        notes = [
            f"{label}: {line}"
            for label, text in zip(labels, texts, strict=True)
            for line in text
            if line not in common
        ]
        if absent := entities.delete(np.concatenate(self.groups)).tolist():
            common.append(f"There is no result for {', '.join(map(str, absent))}.")
        return tidy(records, tables[0].title * one_title, "\n".join(notes + common))


def _is_array(value: Any) -> bool:
    return bool(getattr(value, "ndim", 0))


def _coded(value: Any) -> Any:
    return np.uint8(value) if isinstance(value, Status) else value


def _frame(values: Any) -> Any:
    """Give an entity's matrix; with more axes, all but the last make the rows."""
    pandas, (*rows, width) = sys.modules["pandas"], values.shape
    index = pandas.MultiIndex.from_product(list(map(range, rows))) if rows[1:] else None
    return pandas.DataFrame(values.reshape(np.prod(rows), width), index)
