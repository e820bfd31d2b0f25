"""Parse the command line and run a command."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence

from .. import __version__, compare
from .._arguments import choice
from .._estimators.lookup import ESTIMATORS
from .._losses import LOSSES
from .._null import ALTERNATIVES
from .columns import read_columns
from .demo import run_demo


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status: 0, or 2 for bad input."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # column names can hold any character
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default")
            warnings.showwarning = lambda message, *_, **__: _tell(f"warning: {message}")
            options.run(options)
    except (OSError, ValueError, MemoryError) as error:
        _tell(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _tell(message: str) -> None:
    print(f"lmcore: {message}", file=sys.stderr)


def _compare(options: argparse.Namespace) -> None:
    if len(options.forecasts) < 2:
        raise ValueError("--forecasts needs at least two columns.")
    table = read_columns(
        options.file,
        [options.actual, *options.forecasts],
        encoding=options.encoding,
        decimal=options.decimal,
        drop_missing=options.drop_missing,
        keep_order=options.keep_order,
    )
    for note in table.notes:
        _tell(f"note: {note}")
    actual, *forecasts = table.columns
    print(
        compare(
            actual,
            dict(zip(options.forecasts, forecasts, strict=True)),
            loss=options.loss,
            horizon=options.horizon,
            alternative=options.alternative,
            level=options.level,
            kernel=options.kernel,
            d=options.d
            if options.estimator is None
            else choice("--estimator", options.estimator, ESTIMATORS),
            workers=options.workers,
        )
    )


def _parser() -> argparse.ArgumentParser:
    # Abbreviated flags would stop working whenever a similar flag is added.
    parser = argparse.ArgumentParser(
        prog="lmcore", description="Long-memory time-series econometrics.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"lmcore {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.add_argument("--workers", type=int, default=-1, help="threads (default: all)")
        return added

    comparison = command("compare", "Test whether forecasts in a CSV file are equally accurate.")
    comparison.set_defaults(run=_compare)
    add = comparison.add_argument
    add("file", metavar="FILE", help="a CSV file with a header row, or - for standard input")
    add("--actual", required=True, metavar="COLUMN", help="the outcomes")
    add(
        "--forecasts", required=True, nargs="+", metavar="COLUMN", help="the benchmark, then rivals"
    )
    add("--loss", choices=LOSSES, type=str.lower, default="mse", help="default: mse")
    add("--horizon", type=int, default=1, help="for the DM and HLN tests (default: 1)")
    add(
        "--alternative",
        choices=ALTERNATIVES,
        default="two-sided",
        help="greater: a rival is better",
    )
    add("--level", type=float, default=0.05, help="the significance level (default: 0.05)")
    add("--kernel", default="bartlett", help="of the HAC, FB and EFB tests (default: bartlett)")
    memory = comparison.add_mutually_exclusive_group().add_argument
    memory("--d", type=float, help="the memory of the loss differential (default: estimated)")
    memory(
        "--estimator", metavar="NAME", help=f"of d: {', '.join(ESTIMATORS)} (default: the first)"
    )
    add("--encoding", help="of the file (default: detected)")
    add("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ',' (default: detected)")
    add("--drop-missing", action="store_true", help="drop rows with gaps inside the series")
    add("--keep-order", action="store_true", help="take the rows as they are, whatever their dates")

    demo = command("demo", "Compare two simulated forecasts, then study the size of the tests.")
    demo.set_defaults(run=lambda options: run_demo(options.seed, options.workers))
    demo.add_argument("--seed", type=int, default=1, help="default: 1")
    return parser
