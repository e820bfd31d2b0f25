"""Compare the forecasts in a table, as cross-validation and forecast hubs write them."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._core.arguments import boolean, integer, one_or_several
from .._core.public import public_in
from .._core.warnings import DegenerateSeriesWarning, warn
from .._inference.mean_plan import MIN_LENGTH
from .._input.batch import as_batch
from .._input.calendar import label_span
from .._input.frames import is_dated
from .._input.panel import Panel, labels_of, numbers_of, own_part, pandas_frame, panel, ranked_times
from .compare import compare_losses
from .named_losses import (
    Loss,
    checked_loss,
    least_qlike,
    pinball,
    require_domain,
    rows_of_losses,
)
from .pooling import pool_losses

# The columns of the output of Nixtla's cross-validation.
NIXTLA = {"id": "unique_id", "time": "ds", "cutoff": "cutoff", "actual": "y"}
# The ends of its intervals, and the usual names of counters.
NO_FORECAST = re.compile(
    r".+-(lo|hi)-[\d.]+|(?i:|unnamed: \d+|index|t|h|horizon|step|fold|year|month)"
)


class Layout(NamedTuple):
    """Which columns hold what, as in `compare_frame`."""

    actual: Any = None
    forecasts: Any = None
    losses: Any = None
    id: Any = None
    time: Any = None
    model: Any = None
    models: Any = None
    cutoff: Any = None
    quantile: Any = None


class FrameLosses(NamedTuple):
    """A series of losses for each forecast."""

    losses: Any  # a Panel, or for one entity a DataFrame
    horizon: int
    notes: list[str]  # what was done to get them


@public_in("lmcore")
def compare_frame(
    frame: Any,
    actual: Any = None,
    forecasts: Any = None,
    *,
    losses: Any = None,
    id: Any = None,
    time: Any = None,
    model: Any = None,
    models: Sequence[Any] | None = None,
    cutoff: Any = None,
    step: int | None = None,
    quantile: Any = None,
    loss: Loss = "mse",
    horizon: int = 1,
    pool: bool = False,
    drop_missing: bool = False,
    **options: Any,
) -> Any:
    """Compare the forecasts in a table that has several entities, steps, models or quantiles.

    The output of Nixtla's cross-validation needs no other argument: ``actual``, ``id``, ``time``
    and ``cutoff`` then default to "y", "unique_id", "ds" and "cutoff".

    Parameters
    ----------
    frame : DataFrame
        Of pandas, polars or pyarrow. The arguments up to ``quantile`` name its columns.
    actual : str
        The outcomes.
    forecasts : str or list of str, optional
        The benchmark, and then its rivals. By default all the other columns of numbers, but for
        the ends of intervals and for counters with names such as "h" or "fold".
    losses : str or list of str, optional
        In the place of those two, columns of losses.
    id, time : optional
        As in `panel`. By default there is one entity, and the time is the first column of dates,
        or else the index.
    model : str, optional
        For a table with a row for each model: their names. ``forecasts`` or ``losses`` is then one
        column.
    models : list, optional
        Which of those to compare, the benchmark first. By default all, as they first appear.
    cutoff : str, optional
        The last date that each forecast knew. The losses are averaged over the steps of each
        cutoff, and the horizon follows from how the cutoffs overlap. With fewer than four cutoffs,
        the rows are kept, and the horizon is the largest step.
    step : int, optional
        Compare only the forecasts that are so many steps after their cutoff.
    quantile : str, optional
        The level of each row's quantile. The loss is then the pinball loss, averaged over levels.
    loss
        As in `dm_test`. QLIKE counts from a perfect forecast.
    horizon : int
        As in `dm_test`. With ``cutoff``, it is needed only if it exceeds the largest step.
    pool : bool
        Give one comparison for all the entities, by `pool_losses`.
    drop_missing : bool
        Leave out the dates at which a forecast is missing. Those at the ends always are. An entity
        that lacks a model altogether has no result, with a warning.
    **options
        As in `compare_losses`.

    Returns
    -------
    Comparison or PanelResult
        The second for several entities that are not pooled.

    References
    ----------
    Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> import pandas as pd
    >>> y, a, b = lm.simulate.arfima(300, d=0.1, size=3, rng=1)
    >>> rough = pd.DataFrame({"t": range(300), "y": y, "name": "rough", "value": y + 2 * a})
    >>> long = pd.concat([rough, rough.assign(name="sharp", value=y + b)])
    >>> lm.compare_frame(long, "y", "value", time="t", model="name").outcomes
    {'sharp': 'difference'}
    """
    layout = Layout(actual, forecasts, losses, id, time, model, models, cutoff, quantile)
    found = frame_losses(frame, layout, loss, horizon, step, pool, drop_missing)
    return compare_losses(found.losses, found.horizon, **options)


def frame_losses(
    frame: Any, layout: Layout, loss: Any, horizon: Any, step: Any, pool: Any, drop_missing: Any
) -> FrameLosses:
    """Do all but the comparison."""
    table, horizon, notes = pandas_frame(frame), integer("horizon", horizon, 1), []
    layout, pool = _completed(table, layout), boolean("pool", pool)
    keys, values, actual = _by_model(table, layout)
    if actual is not None:
        values = _losses(values, actual, keys.get("quantile"), checked_loss(loss))
    entities = [name for name in keys if isinstance(name, int)]
    date = keys["time"]
    if layout.quantile is not None:
        if loss != "mse":
            raise ValueError(f"quantile gives the pinball loss, so leave out loss; got {loss!r}.")
        notes.append("the loss is the pinball loss, averaged over the quantiles.")
    if layout.cutoff is not None:
        keys, date, horizon = _by_cutoff(keys, entities, horizon, step, notes)
    elif step is not None:
        raise ValueError("step counts from a cutoff. Name the column that holds it.")
    groups = [*(keys[k] for k in entities), date.rename("time")]
    means = _means(values.loc[keys.index], groups, boolean("drop_missing", drop_missing), notes)
    data = _as_panel(means, layout)
    _require_no_gaps(data, bool(layout.id))
    if trimmed := len(means) - int(data.lengths.sum()):
        notes.append(f"left out {trimmed} date(s) at the ends, at which a forecast is missing.")
    losses = data if layout.id else own_part(data, data.entities[0])
    if pool and layout.id:
        notes.append(f"scaled the losses of {len(data):,} entities, and pooled them by date.")
        losses = pool_losses(data)
    if layout.cutoff is not None:  # a short series is inconclusive, and should be no error
        usual = np.median(data.lengths[data.lengths > 0]) if losses is data else len(losses)
        horizon = min(horizon, max(int(usual) - 1, 1))
    return FrameLosses(losses, horizon, notes)


def _completed(table: Any, layout: Layout) -> Layout:
    """Fill in the defaults."""
    import pandas

    known = {*table.columns, *table.index.names}
    if {"ds", "cutoff"} <= known:
        usual = {role: name for role, name in NIXTLA.items() if name in known}
        if layout.losses is not None:
            usual.pop("actual", None)
        layout = layout._replace(**{k: x for k, x in usual.items() if getattr(layout, k) is None})
    if (layout.actual is None) == (layout.losses is None) or not (
        layout.losses is None or layout.forecasts is layout.quantile is None
    ):
        raise ValueError(
            "Name the outcomes as actual, with any forecasts and quantile; or name only losses."
        )
    layout = layout._replace(id=[] if layout.id is None else list(one_or_several(layout.id)))
    taken = [*layout.id, layout.actual, layout.time, layout.model, layout.cutoff, layout.quantile]
    free = [name for name in table.columns if name not in taken]
    if layout.time is None:
        dated = (name for name in free if is_dated(pandas.Index(table[name])))
        layout = layout._replace(time=next(dated, None))
    if (named := layout.forecasts if layout.losses is None else layout.losses) is None:
        named = [
            name
            for name in free
            if name != layout.time
            and table[name].dtype.kind in "fiu"
            and not NO_FORECAST.fullmatch(str(name))
        ]
    columns = list(one_or_several(named))
    roles = {"forecasts": columns, "actual": [layout.actual]}
    for role, names in (roles if layout.losses is None else {"losses": columns}).items():
        if not names or any(np.ndim(name) or name not in table.columns for name in names):
            raise ValueError(f"{role} must be among the columns {[*table.columns]}; got {names}.")
    if layout.model is not None and len(columns) != 1:
        raise ValueError(f"With a column of models, name one column of values; got {columns}.")
    if layout.model is None and layout.models is not None:
        raise ValueError("models chooses among the names in a column. Name that column as model.")
    return layout._replace(forecasts=columns)


def _by_model(table: Any, layout: Layout) -> tuple[Any, Any, Any]:
    """Give the keys of each row, a column of values for each model, and any outcomes.

    The keys are "time", perhaps "cutoff" and "quantile", and the entity's under 0, 1 and so on.
    """
    import pandas

    if layout.model is not None and layout.model in table:
        table = table[table[layout.model].notna()]  # hubs list outcomes that nobody forecast
    if not len(table):
        raise ValueError("The frame has no rows" + " that name a model" * bool(layout.model) + ".")
    roles: dict[Any, Any] = dict(enumerate(layout.id))
    roles |= {"time": layout.time, "cutoff": layout.cutoff}
    roles |= {"quantile": layout.quantile, "model": layout.model}
    keys = pandas.DataFrame(
        {
            role: labels_of(table, "id" if isinstance(role, int) else role, name)
            for role, name in roles.items()
            if name is not None
        },
        range(len(table)),
    )
    if layout.time is None:
        keys["time"] = table.index.get_level_values(-1)
    values = pandas.DataFrame({name: numbers_of(table[name], False) for name in layout.forecasts})
    actual = None if layout.actual is None else numbers_of(table[layout.actual], False)
    if (twice := np.flatnonzero(keys.duplicated())).size:
        row = ", ".join(f"{roles[k] or 'the index'} {x}" for k, x in keys.iloc[twice[0]].items())
        raise ValueError(
            f"More than one row has {row}. Name the columns that tell them apart: those of the "
            "entities, the time, the model, the cutoff or the quantile."
        )
    if layout.model is None:
        return keys, values, actual
    models = keys.pop("model")
    present = models.drop_duplicates().tolist()
    names = present if layout.models is None else list(one_or_several(layout.models))
    if absent := [name for name in names if name not in present]:
        raise ValueError(f"There is no model {absent[0]!r}. Found: {present}.")
    rows = keys.groupby(list(keys), sort=False, observed=True).ngroup().to_numpy()
    firsts = np.unique(rows, return_index=True)[1]
    spread = values.iloc[:, 0].set_axis(pandas.MultiIndex.from_arrays([rows, models.to_numpy()]))
    if actual is not None:
        outcomes = pandas.Series(actual).groupby(rows)
        if (
            differ := np.flatnonzero(~np.isclose(outcomes.min(), outcomes.max(), 1e-6, 0, True))
        ).size:
            when = keys["time"].iloc[firsts[differ[0]]]
            raise ValueError(f"The models have different values of {layout.actual!r} at {when}.")
        actual = outcomes.first().to_numpy()
    return keys.iloc[firsts].reset_index(drop=True), spread.unstack()[names], actual


def _losses(forecasts: Any, actual: Any, levels: Any, loss: Any) -> Any:
    columns = [forecasts[name].to_numpy() for name in forecasts]
    if levels is not None:
        levels = numbers_of(levels, False)
        if not ((levels > 0) & (levels < 1)).all():
            raise ValueError("The levels of the quantiles must lie between 0 and 1.")
        found = [pinball(actual, column, levels) for column in columns]
    else:
        data = zip(["actual", *map(str, forecasts)], [actual, *columns], strict=True)
        require_domain(loss, [as_batch(x, name, None, 1) for name, x in data])
        found = [rows_of_losses(loss, actual[None], column[None], True)[0] for column in columns]
        if loss == "qlike":
            found = list(np.maximum(found - least_qlike(actual, found), 0))
    return type(forecasts)(dict(zip(forecasts, found, strict=True)), forecasts.index)


def _by_cutoff(
    keys: Any, entities: list[int], horizon: int, step: Any, notes: list[str]
) -> tuple[Any, Any, int]:
    """Give the rows to keep, the date under which each is averaged, and the horizon."""
    import pandas

    both = pandas.Index(pandas.concat([keys["time"], keys["cutoff"]]))
    ranks = ranked_times(both)[0].reshape(2, -1).astype(np.int64)
    owners = keys.groupby(entities, observed=True).ngroup().to_numpy() if entities else 0 * ranks[0]
    times, cutoffs = ranks + owners * (ranks.max() + 1)
    if (times <= cutoffs).any():
        raise ValueError(
            f"The forecast for {keys['time'][(times <= cutoffs).argmax()]} is not after its cutoff."
        )
    dates, origins = np.unique(times), np.unique(cutoffs)
    steps = np.searchsorted(dates, times, "right") - np.searchsorted(dates, cutoffs, "right")
    overlaps = np.searchsorted(origins, times) - np.searchsorted(origins, cutoffs)
    beyond, largest = horizon if horizon > steps.max() else 1, int(steps.max())
    if step is not None:
        if not (kept := steps == integer("step", step, 1)).any():
            raise ValueError(f"step must be at most {largest}; got {step}.")
        notes.append(f"kept the forecasts {step} step(s) after their cutoff.")
        return keys[kept], keys["time"][kept], max(int(overlaps[kept].max()), beyond)
    if np.unique(np.stack([times, cutoffs]), axis=1).shape[1] == origins.size:  # one step each
        return keys, keys["time"], max(int(overlaps.max()), beyond)
    if np.median(np.bincount(origins // (ranks.max() + 1))) < MIN_LENGTH:
        notes.append(f"the rows are up to {largest} steps after their cutoff.")
        return keys, keys["time"], max(largest, beyond)
    notes.append(f"averaged the losses over the {largest} steps of each cutoff.")
    return keys, keys["cutoff"], max(int(overlaps.max()), beyond)


def _means(values: Any, groups: list[Any], drop_missing: bool, notes: list[str]) -> Any:
    """Average by entity and date. A model that lacks any of a date's rows has a gap there."""
    grouped = values.groupby(groups, sort=False, observed=True)
    means = grouped.mean().where(grouped.count().eq(grouped.size(), axis=0))
    owners = means.index.droplevel(-1).factorize()[0] if groups[1:] else np.zeros(len(means), int)
    complete = means.notna().all(axis=1).to_numpy()
    if (lacking := np.bincount(owners, complete)[owners] == 0).any():
        cause = (
            f"{means[lacking].count().idxmin()} is missing most often, or lacks some of a date's "
            "steps or quantiles. To compare the other forecasts, leave it out."
        )
        if lacking.all():
            raise ValueError(f"No date has all the forecasts. {cause}")
        lost = means.index[lacking].droplevel(-1).unique().tolist()
        warn(
            f"{len(lost):,} of {owners.max() + 1:,} entities, such as {lost[0]!r}, have no date "
            f"with all the forecasts, and are left out. {cause}",
            DegenerateSeriesWarning,
        )
    if drop_missing and (gaps := np.count_nonzero(~complete & ~lacking)):
        among = ", over all entities," * bool(groups[1:])
        notes.append(f"dropped {gaps} date(s){among} at which a forecast is missing.")
        return means[complete | lacking]
    return means


def _as_panel(means: Any, layout: Layout) -> Panel:
    if len(means.columns) < 2:
        raise ValueError(f"A comparison needs at least two forecasts; got {list(means.columns)}.")
    if not layout.id:
        means = means.set_index(np.zeros(len(means)), append=True).swaplevel()
    keys, time = layout.id or ["(entity)"], "(time)" if layout.time is None else layout.time
    return panel(means.rename_axis([*keys, time]), keys, time, list(means.columns))


def _require_no_gaps(data: Panel, named: bool) -> None:
    for name, values in data._values.items():
        for row in np.flatnonzero(np.isnan(values))[:1]:
            entity = data.entities.tolist()[np.searchsorted(data._starts, row, "right") - 1]
            raise ValueError(
                f"{name} has no loss at {label_span(data._times[row : row + 1])[0]}"
                f"{f' for {entity!r}' * named}. Fill the gap, or leave such dates out with "
                "drop_missing=True or --drop-missing."
            )
