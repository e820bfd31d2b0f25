"""Run an analysis on a file; and the command memory."""

import textwrap
from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from .. import memory_report, plot
from .._core.types import Floats
from .._core.warnings import LmcoreWarning, held, warn
from .._files.columns import BY_JOINT, Reading, read_columns
from .._files.series import Columns
from .._plot.canvas import literal
from .output import Output, tell

_Analysis = Callable[[Namespace, Columns], Output]
_MOST_PICTURES = 24
# Of each kind of warning, so many entities' are shown.
_MOST_WARNED = 10


def reading(options: Namespace) -> Reading:
    """Give the flags that concern the file."""
    return Reading(*(getattr(options, flag) for flag in Reading._fields))


def analysed(options: Namespace, names: list[str] | None, analysis: _Analysis) -> Output:
    """Run an analysis on the file, or on each entity in it."""
    return of_entities(options, read_columns(options.file, names, reading(options)), analysis)


def of_entities(
    options: Namespace, entities: dict[str | None, Columns], analysis: _Analysis
) -> Output:
    """Run it on what was read, and say what that was."""
    outputs, failures = {}, {}
    warned: dict[type[LmcoreWarning], set[str | None]] = defaultdict(set)
    for entity, columns in entities.items():
        for note in () if columns.told else columns.notes:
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
                warned[category].add(entity)
                if len(warned[category]) <= _MOST_WARNED:
                    warn(message if entity is None else f"{entity}: {message}", category)
        read = textwrap.fill(columns.text(), 100, break_on_hyphens=False)
        data |= {"read": columns.summary(), "notes": columns.notes}
        # A ranking is the conclusion, and so comes last.
        parts = (read, text) if "ranking" in data else (text, read)
        outputs[entity] = Output("\n\n".join(parts), data, draw)
    for category, concerned in warned.items():
        if (more := len(concerned) - _MOST_WARNED) > 0:
            warn(f"{more:,} more entities have a {category.__name__}.", category)
    by = BY_JOINT.join(options.by)
    if not outputs:
        raise ValueError(f"No {by} has a result.")
    return outputs.get(None) or _joined(by, outputs, failures)


def _joined(by: str, outputs: dict[Any, Output], failures: dict[str, str]) -> Output:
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


def run_memory(options: Namespace) -> Output:
    """Report on the memory of one column."""
    return analysed(options, None if options.column is None else [options.column], _memory)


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
