"""Run an analysis on a file; and the commands compare and memory."""

import textwrap
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from .. import compare, memory_report, plot
from .._core.arguments import choice
from .._core.types import Floats
from .._core.warnings import held, warn
from .._estimators.lookup import estimators
from .._files.columns import BY_JOINT, Reading, read_columns
from .._files.series import Columns
from .._output.table import Tabular
from .._plot.canvas import literal
from .output import Output, tell

_Analysis = Callable[[Namespace, Columns], Output]
_MOST_PICTURES = 24


def analysed(options: Namespace, names: list[str] | None, analysis: _Analysis) -> Output:
    """Run an analysis on the file, or on each entity in it, and add what was read."""
    flags = Reading(*(getattr(options, flag) for flag in Reading._fields))
    outputs, failures = {}, {}
    for entity, columns in read_columns(options.file, names, flags).items():
        for note in columns.notes:
            tell(f"note: {note}" if entity is None else f"note: {entity}: {note}")
        try:
            with held() as given:
                text, data, draw = analysis(options, columns)
        except ValueError as error:
            if entity is None:
                raise
            tell(f"warning: no result for {entity}: {error}")
            failures[entity] = str(error)
            continue
        finally:
            for message, category, _ in given:
                warn(message if entity is None else f"{entity}: {message}", category)
        read = textwrap.fill(columns.text(), 100, break_on_hyphens=False)
        data |= {"read": columns.summary(), "notes": columns.notes}
        # A ranking is the conclusion, and so comes last.
        parts = (read, text) if "ranking" in data else (text, read)
        outputs[entity] = Output("\n\n".join(parts), data, draw)
    by = BY_JOINT.join(options.by)
    if not outputs:
        raise ValueError(f"No {by} has a result.")
    return outputs.get(None) or _of_entities(by, outputs, failures)


def _of_entities(by: str, outputs: dict[Any, Output], failures: dict[str, str]) -> Output:
    sections = {entity: output.text for entity, output in outputs.items()}
    sections |= {entity: f"No result: {cause}" for entity, cause in failures.items()}

    def draw(figure: Any) -> None:
        if len(outputs) > _MOST_PICTURES:
            raise ValueError(f"--plot takes at most {_MOST_PICTURES} entities; got {len(outputs)}.")
        parts = figure.subfigures(len(outputs), squeeze=False)[:, 0]
        for part, (entity, output) in zip(parts, outputs.items(), strict=True):
            part.suptitle(literal(entity))
            cast(Callable[[Any], None], output.draw)(part)
        width, height = figure.get_size_inches()
        figure.set_size_inches(width, height * len(outputs))

    return Output(
        "\n\n\n".join(f"== {by}: {entity} ==\n\n{text}" for entity, text in sections.items()),
        {
            "by": by,
            "entities": {entity: output.data for entity, output in outputs.items()},
            "failed": failures,
        },
        draw,
    )


def run_compare(options: Namespace) -> Output:
    """Test forecasts for equal accuracy."""
    if len(options.forecasts) < 2:
        raise ValueError("--forecasts needs at least two columns.")
    if options.table and (options.by or options.table.suffix.lower() not in (".csv", ".tex")):
        raise ValueError(
            "--table needs a file that ends in .csv or .tex, and does not go with --by."
        )
    options.estimator = options.estimator and choice("--estimator", options.estimator, estimators())
    return analysed(options, [options.actual, *options.forecasts], _compared)


def run_memory(options: Namespace) -> Output:
    """Report on the memory of one column."""
    return analysed(options, None if options.column is None else [options.column], _memory)


def _compared(options: Namespace, columns: Columns) -> Output:
    actual, *series = columns.values
    forecasts = dict(zip(options.forecasts, series, strict=True))
    settings = {
        name: getattr(options, name)
        for name in ("loss", "horizon", "alternative", "level", "set_level", "kernel")
    }
    result = compare(
        actual, forecasts, d=options.estimator or options.d, workers=options.workers, **settings
    )
    result = replace(result, actual=options.actual, span=columns.span)
    data = {
        "actual": options.actual,
        "forecasts": options.forecasts,
        "n": actual.size,
        **settings,
        "benchmark": result.benchmark,
        "mean_loss": result.mean_loss,
        "d": result.d,
        "tests": list(result.table()),
        "outcomes": result.outcomes,
        "verdict": result.verdict,
    }

    if result.ranking is not None:
        data["ranking"] = list(result.ranking.table())
    if options.table:
        _export(result.ranking or result, options.table)

    def draw(figure: Any) -> None:
        first, *others = figure.subplots(1, 1 if result.ranking is None else 2, squeeze=False)[0]
        plot.cumulative_loss(actual, forecasts, options.loss, ax=first)
        if result.ranking is not None:
            figure.figure.set_size_inches(11, max(4.8, 0.22 * len(forecasts)))
            plot.ranking(result.ranking, ax=others[0])

    return Output(str(result), data, draw)


def _export(result: Tabular, path: Path) -> None:
    (result.to_csv if path.suffix.lower() == ".csv" else result.to_latex)(path)


def transformed(options: Namespace, columns: Columns) -> Floats:
    """Give the first column after --log and --diff."""
    x, name = columns.values[0], columns.names[0]
    if options.log:
        if (x <= 0).any():
            raise ValueError(f"--log needs positive values, but {name!r} has {x.min():g}.")
        x = np.log(x)
    if options.diff:
        x = np.diff(x)
    return x


def _memory(options: Namespace, columns: Columns) -> Output:
    x, name = transformed(options, columns), columns.names[0]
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
    }

    def draw(figure: Any) -> None:
        figure.figure.set_size_inches(11, 7.5)
        (first, second), (third, fourth) = figure.subplots(2, 2)
        plot.periodogram(x, ax=first)
        plot.bandwidths(x, ax=second)
        plot.autocorrelations(x, ax=third)
        plot.variance_profile(report.variance, ax=fourth)

    return Output(str(report), data, draw)
