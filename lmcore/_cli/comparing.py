"""The command compare."""

import re
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import compare, compare_losses, plot
from .._comparison.frames import NIXTLA, NO_FORECAST, Layout, frame_losses
from .._comparison.named_losses import checked_loss, given_loss, loss_title
from .._comparison.overview import overview
from .._comparison.result import Comparison
from .._core.arguments import DataError, choice
from .._estimators.lookup import estimators
from .._files.columns import BY_JOINT, header_with, read_content
from .._files.header import plain
from .._files.labelled import DATE, LabelledRows
from .._files.series import Columns
from .._files.sources import content
from .._input.calendar import label_span
from .._input.panel import Panel, own_part
from .._output.table import Tabular
from .analyses import of_entities, reading
from .output import Output, tell

_ROLES = ("time", "model", "cutoff", "quantile")


def run_compare(options: Namespace) -> Output:
    """Test forecasts for equal accuracy."""
    data = content(options.file)
    if not (options.losses or options.forecasts):
        _name_nixtlas_columns(options, data)
    _check(options)
    names = options.losses or [options.actual, *options.forecasts]
    found = read_content(data, names, reading(options), partial(_labels, options))
    if isinstance(found, LabelledRows):
        found = dict(_of_rows(options, found))
    if options.table and None not in found:
        raise ValueError("--table needs one comparison: leave out --by, or add --pool.")
    steps = [name for name in options.by if plain(name) in ("h", "horizon", "step")]
    if steps and options.horizon == 1 and not options.cutoff:
        tell(
            f"note: every entity is tested at horizon 1. If {steps[0]!r} counts the steps ahead, "
            "give the largest as --horizon, or name the --cutoff."
        )
    results: list[Comparison] = []
    output = of_entities(options, found, partial(_compared, results))
    if None in found:
        return output
    first, absent = results[0], [np.nan] * (len(found) - len(results))
    means = {name: [x.mean_loss[name] for x in results] + absent for name in first.mean_loss}
    outcomes = {
        name: [x.outcomes[name] for x in results] + ["no result"] * len(absent)
        for name in first.tests
    }
    least = [x.least_loss for x in results] + absent
    summary = overview(first.benchmark, first.level, means, least, outcomes)
    return output._replace(text=summary if options.summary else f"{summary}\n\n\n{output.text}")


def _name_nixtlas_columns(options: Namespace, data: bytes) -> None:
    with suppress(ValueError):  # then it is no such file, and the flags are missing
        header = header_with(data, options.actual or NIXTLA["actual"], reading(options))
        if {"ds", "cutoff"} <= {*header}:
            options.actual = options.actual or NIXTLA["actual"]
            taken = {*NIXTLA.values(), options.actual, *options.by}
            options.forecasts = [x for x in header if not (x in taken or NO_FORECAST.fullmatch(x))]


def _check(options: Namespace) -> None:
    if bool(options.losses) == bool(options.actual) or bool(options.forecasts) != bool(
        options.actual
    ):
        raise ValueError("Give either --actual and --forecasts, or --losses.")
    if not options.model and len(options.losses or options.forecasts) < 2:
        flag = "--losses" if options.losses else "--forecasts"
        raise ValueError(f"{flag} needs at least two columns, or else --model.")
    if options.table and options.table.suffix.lower() not in (".csv", ".tex"):
        raise ValueError("--table needs a file that ends in .csv or .tex.")
    if options.losses and options.loss:
        raise ValueError("--loss does not go with --losses, which are computed already.")
    if options.quantile and options.loss not in (None, "pinball"):
        raise ValueError("--quantile gives the pinball loss. Leave out --loss.")
    options.loss = "pinball" if options.quantile else checked_loss(options.loss or "mse")
    options.estimator = options.estimator and choice("--estimator", options.estimator, estimators())


def _labels(options: Namespace, header: list[str]) -> dict[str, list[str]] | None:
    """Name the columns that tell rows apart, by role; None if each entity has one row a date."""
    present = {plain(name): name for name in header}
    if {"ds", "cutoff"} <= present.keys() and not options.keep_order:
        options.time, options.cutoff = options.time or "ds", options.cutoff or "cutoff"
        if not options.by and plain(NIXTLA["id"]) in present:
            options.by = [present[plain(NIXTLA["id"])]]
    if options.pool and not options.by:
        raise ValueError("--pool needs the entities. Name their column with --by.")
    roles = {role: [name] for role in _ROLES if (name := getattr(options, role))}
    return (
        roles | {"by": options.by}
        if roles or options.pool or options.step or options.models
        else None
    )


def _of_rows(options: Namespace, rows: LabelledRows) -> Iterator[tuple[str | None, Columns]]:
    """Yield each entity's losses, and set the options to compare those."""
    time = options.time or (DATE if DATE in rows.frame else None)
    if time is None:
        raise ValueError("No column holds dates. Name that of the times with --time.")
    roles = {role: getattr(options, role) for role in _ROLES} | {"time": time}
    models = options.models
    if models and options.model:
        known = {str(name): name for name in rows.frame[options.model].unique()}
        models = [known.get(name, name) for name in models]
    layout = Layout(
        options.actual, options.forecasts, options.losses, options.by, models=models, **roles
    )
    loss = "mse" if options.quantile else options.loss
    asked = options.horizon, options.step, options.pool, options.drop_missing
    losses, options.horizon, notes = frame_losses(rows.frame, layout, loss, *asked)
    if options.actual and not options.quantile:
        notes.insert(0, f"took the {loss_title(loss)} loss of the forecasts of {options.actual!r}.")
    for note in (notes := [*rows.notes, *notes]):
        tell(f"note: {note}")
    options.losses = names = list(map(str, losses.columns))
    for entity in losses if isinstance(losses, Panel) else [None]:
        own = losses if entity is None else own_part(losses, entity)
        span = label_span(own.index) if len(own) else None
        label = BY_JOINT.join(map(str, entity if isinstance(entity, tuple) else [entity]))
        columns = Columns(names, list(own.to_numpy().T), notes, span, own.index, told=True)
        yield None if entity is None else label, columns


def _compared(results: list[Comparison], options: Namespace, columns: Columns) -> Output:
    names = options.losses or options.forecasts
    actual, series = columns.values[0], dict(zip(names, columns.values[-len(names) :], strict=True))
    settings = {
        name: getattr(options, name)
        for name in ("horizon", "alternative", "level", "set_level", "kernel")
    }
    run = compare_losses if options.losses else partial(compare, actual, loss=options.loss)
    d = options.estimator or options.d
    try:
        result = run(series, d=d, ahead=options.ahead, workers=options.workers, **settings)
    except DataError as error:
        raise DataError(_in_the_files_terms(str(error), columns.dates)) from None
    result = result._dated(columns.dates)
    result = replace(result, actual="" if options.losses else options.actual, span=columns.span)
    results.append(result)
    data = {
        "actual": options.actual,
        "forecasts": names,
        "n": actual.size,
        "loss": options.loss if options.actual else None,
        **settings,
        "benchmark": result.benchmark,
        "mean_loss": result.mean_loss,
        "d": result.d,
        "tests": list(result.table()),
        "outcomes": result.outcomes,
        "verdict": result.verdict,
        "rivals": {rival: _figures(result, rival) for rival in result.tests},
    }

    if result.ranking is not None:
        data["ranking"] = list(result.ranking.table())
    if options.table:
        _export(result.ranking or result, options.table)

    def draw(figure: Any) -> None:
        first, *others = figure.subplots(1, 1 if result.ranking is None else 2, squeeze=False)[0]
        plot.cumulative_loss(
            actual, series, given_loss if options.losses else options.loss, ax=first
        )
        if result.ranking is not None:
            figure.figure.set_size_inches(11, max(4.8, 0.22 * len(series)))
            plot.ranking(result.ranking, ax=others[0])

    return Output(str(result), data, draw)


def _in_the_files_terms(message: str, dates: Any) -> str:
    """Give a date for a position, and drop the advice that only Python can follow."""

    def dated(found: re.Match[str]) -> str:
        return label_span(dates[int(found[1]) :][:1])[0]

    message = message if dates is None else re.sub(r"position (\d+)", dated, message)
    return re.sub(r" Fill[^.]*nan_policy.*", "", message)


def _figures(result: Comparison, rival: str) -> dict[str, Any]:
    """Give the numbers of the verdict."""
    test, outlook = result.ratio_tests[rival], result.outlooks[rival]
    expected = {
        name: getattr(outlook, name) for name in ("ahead", "probability", "ratio", "difference")
    }
    return {
        "ratio": test.ratio,
        "interval": test.confidence_interval(1 - result.level),
        "pvalue": test.pvalue,
        "outlook": expected | {"interval": outlook.interval()},
        "periods_won": result.periods_won[rival],
        "episode": result.episodes[rival],
        "episode_share": result.episode_share[rival],
    }


def _export(result: Tabular, path: Path) -> None:
    (result.to_csv if path.suffix.lower() == ".csv" else result.to_latex)(path)
