"""The commands that read a file: compare and memory."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from .. import compare, memory_report, plot
from .._core.arguments import choice
from .._estimators.lookup import estimators
from .._files.columns import Columns, Reading, read_columns
from .output import Output, tell


def _read(options: Namespace, names: list[str] | None) -> Columns:
    flags = Reading(*(getattr(options, flag) for flag in Reading._fields))
    columns = read_columns(options.file, names, flags)
    for note in columns.notes:
        tell(f"note: {note}")
    return columns


def run_compare(options: Namespace) -> Output:
    """Test forecasts for equal accuracy."""
    if len(options.forecasts) < 2:
        raise ValueError("--forecasts needs at least two columns.")
    estimator = options.estimator and choice("--estimator", options.estimator, estimators())
    columns = _read(options, [options.actual, *options.forecasts])
    actual, *series = columns.values
    forecasts = dict(zip(options.forecasts, series, strict=True))
    settings = {
        name: getattr(options, name)
        for name in ("loss", "horizon", "alternative", "level", "kernel")
    }
    result = compare(
        actual, forecasts, d=estimator or options.d, workers=options.workers, **settings
    )
    result = replace(result, actual=options.actual, span=columns.span)
    data = {
        "actual": options.actual,
        "forecasts": options.forecasts,
        "n": actual.size,
        "span": columns.span,
        **settings,
        "benchmark": result.benchmark,
        "mean_loss": result.mean_loss,
        "d": result.d,
        "tests": list(result.table()),
        "outcomes": result.outcomes,
        "verdict": result.verdict,
        "notes": columns.notes,
    }

    def draw(figure: Any) -> None:
        plot.cumulative_loss(actual, forecasts, options.loss, ax=figure.subplots())

    return Output(str(result), data, draw)


def run_memory(options: Namespace) -> Output:
    """Report on the memory of one column."""
    columns = _read(options, None if options.column is None else [options.column])
    (x,), (name,) = columns.values, columns.names
    if options.log:
        if (x <= 0).any():
            raise ValueError(f"--log needs positive values, but {name!r} has {x.min():g}.")
        x = np.log(x)
    if options.diff:
        x = np.diff(x)
    try:
        report = memory_report(x, level=options.level)
    except ValueError as error:
        raise ValueError(f"With {name!r} as x: {error}") from None
    data = {
        "column": name,
        "n": report.n,
        "level": report.level,
        "d": report.memory.d,
        "se": report.memory.se,
        "results": list(report.table()),
        "verdict": report.verdict,
        "notes": columns.notes,
    }

    def draw(figure: Any) -> None:
        figure.set_size_inches(11, 7.5)
        (first, second), (third, fourth) = figure.subplots(2, 2)
        plot.periodogram(x, ax=first)
        plot.bandwidths(x, ax=second)
        plot.autocorrelations(x, ax=third)
        plot.variance_profile(report.variance, ax=fourth)

    return Output(str(report), data, draw)
