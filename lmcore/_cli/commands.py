"""Parse the command line and run a command."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from .. import __version__
from .._comparison.named_losses import LOSSES
from .._distributions.null import ALTERNATIVES
from .._estimators.arfima import MARGINS
from .._estimators.lookup import estimators
from .._replicate.study import QUICK_REPLICATIONS
from .analyses import run_memory
from .comparing import run_compare
from .demo import run_demo
from .info import run_info
from .models import order, run_fit, run_forecast
from .output import Output, as_json, blank_figure, tell
from .replicate import run_replicate
from .studies import run_merge, run_status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status: 0, or 2 for bad input."""
    options = _parser().parse_args(
        _with_codes_attached(sys.argv[1:] if arguments is None else arguments)
    )
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # column names can hold any character
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default")
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            _run(options)
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (OSError, ValueError, MemoryError, ImportError) as error:
        tell(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _with_codes_attached(arguments: Sequence[str]) -> list[str]:
    """Join --na to its code, since argparse would take a code like -1e20 for a flag."""
    words = iter(arguments)
    return [f"--na={next(words, '')}" if word == "--na" else word for word in words]


def _run(options: argparse.Namespace) -> None:
    figure = options.plot and blank_figure(options.plot)
    if (output := options.run(options)) is None:
        return
    try:
        print(as_json(output.data) if options.json else output.text, flush=True)
    finally:  # also if standard output has been closed
        if figure:
            if output.draw is None:
                raise ValueError("There is nothing to plot.")
            output.draw(figure)
            figure.savefig(options.plot, dpi=150)


def _name(argument: str) -> str:
    """Read as UTF-8 what an ASCII locale could not decode."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")


def _parser() -> argparse.ArgumentParser:
    # Abbreviated flags would stop working whenever a similar flag is added.
    parser = argparse.ArgumentParser(
        prog="lmcore", description="Long-memory time-series econometrics.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"lmcore {__version__}")
    parser.set_defaults(plot=None)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, run: Callable[[argparse.Namespace], Output | None], summary: str, *shared: str
    ) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(run=run)
        if "workers" in shared:
            added.add_argument("--workers", type=int, default=-1, help="threads (default: all)")
        if "json" in shared:
            added.add_argument("--json", action="store_true", help="print JSON in place of text")
        if "plot" in shared:
            added.add_argument("--plot", type=Path, metavar="FILE", help="a .png, .pdf or .svg")
        if "file" in shared:
            _add_file_flags(added)
        if "column" in shared:
            _add_column_flags(added)
        if "model" in shared:
            _add_model_flags(added)
        return added

    summary = "Test whether forecasts in a file are equally accurate."
    _add_compare_flags(command("compare", run_compare, summary, "workers", "json", "plot", "file"))

    summary = "Estimate and test the memory of a column in a file."
    add = command("memory", run_memory, summary, "json", "plot", "file", "column").add_argument
    add("--level", type=float, default=0.05, help="the significance level (default: 0.05)")

    shared = ("json", "plot", "file", "column", "model")
    add = command(
        "fit", run_fit, "Fit an ARFIMA model to a column in a file.", *shared
    ).add_argument
    add(
        "--exog",
        nargs="+",
        default=[],
        type=_name,
        metavar="COLUMN",
        help="regressors, taken as they are",
    )

    add = command(
        "forecast", run_forecast, "Forecast a column in a file by ARFIMA.", *shared
    ).add_argument
    add("--horizon", type=int, default=12, help="the number of steps (default: 12)")
    add("--confidence", type=float, default=0.95, help="of the intervals (default: 0.95)")

    summary = "List the tables of the source papers, or rerun them."
    _add_replicate_flags(command("replicate", run_replicate, summary, "workers", "json", "plot"))

    summary = "Show the partial table of a Monte Carlo checkpoint, and what remains."
    command("status", run_status, summary, "json").add_argument("folder", metavar="FOLDER")

    add = command(
        "merge", run_merge, "Join the shares of a Monte Carlo study.", "json"
    ).add_argument
    add("folders", nargs="+", metavar="FOLDER", help="the checkpoints of the shares")
    add("target", metavar="TARGET", help="a new folder, or one with the same study")

    command("info", run_info, "Describe this installation.", "json")

    summary = "Compare forecasts of US inflation, then study the size of the tests."
    demo = command("demo", run_demo, summary, "workers")
    demo.add_argument("--seed", type=int, default=1, help="default: 1")
    return parser


def _add_file_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="text, xlsx, dta or Parquet; - for standard input"
    )
    add = parser.add_argument_group("reading the file").add_argument
    add("--encoding", help="default: detected")
    add("--delimiter", metavar="MARK", help="a character, 'tab' or 'space' (default: detected)")
    add("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ',' (default: detected)")
    add(
        "--sheet",
        type=_name,
        metavar="NAME",
        help="of a workbook (default: the one with the columns)",
    )
    add("--drop-missing", action="store_true", help="drop rows with gaps inside the series")
    add(
        "--na",
        action="append",
        default=[],
        metavar="CODE",
        help="marks a missing value; repeatable",
    )
    add("--keep-codes", action="store_true", help="take numbers such as -999 as values")
    add("--block", type=int, metavar="NUMBER", help="of several tables in the file (default: 1)")
    add(
        "--by",
        type=_name,
        action="append",
        default=[],
        metavar="COLUMN",
        help="report on each entity of a panel; repeat it if several columns name them",
    )
    add("--keep-order", action="store_true", help="take the rows as they are, whatever their dates")


def _add_column_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--column", type=_name, help="its name or number (default: the only column of numbers)")
    add("--log", action="store_true", help="take logarithms")
    add("--diff", action="store_true", help="take first differences, after any logarithms")


def _add_model_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--p", type=order, help="the AR order, 'aic' or 'bic' (default: bic)")
    add("--q", type=order, help="the same for the MA order")
    add("--method", choices=MARGINS, type=str.lower, default="reml", help="default: reml")
    add("--trend", action="store_true", help="add a linear trend")


def _add_replicate_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("tables", nargs="*", metavar="TABLE", help="a table such as klw-7, a paper, or 'all'")
    size = parser.add_mutually_exclusive_group().add_argument
    size("--replications", type=int, default=QUICK_REPLICATIONS, help="default: %(default)s")
    size("--full", action="store_true", help="as many replications as the paper has")
    add("--data", type=Path, metavar="FOLDER", help="the real series, for the empirical tables")
    add("--checkpoint", type=Path, metavar="FOLDER", help="keep finished work here, and resume")
    add("--seed", type=int, default=1, help="default: 1")


def _add_compare_flags(comparison: argparse.ArgumentParser) -> None:
    add = comparison.add_argument
    add("--actual", type=_name, metavar="COLUMN", help="the outcomes")
    add(
        "--forecasts",
        nargs="+",
        type=_name,
        metavar="COLUMN",
        help="the benchmark, then rivals",
    )
    losses = "losses that were computed elsewhere, in the place of --actual and --forecasts"
    add("--losses", nargs="+", type=_name, metavar="COLUMN", help=losses)
    named = f"{', '.join(LOSSES)}, pinball:LEVEL or patton:B (default: mse)"
    add("--loss", type=str.lower, metavar="NAME", help=named)
    add(
        "--ahead", type=int, metavar="DATES", help="of the outlook (default: a quarter of the rows)"
    )
    add("--horizon", type=int, default=1, help="how many rows ahead the forecasts are (default: 1)")
    add(
        "--alternative",
        choices=ALTERNATIVES,
        default="two-sided",
        help="greater: a rival is better",
    )
    add("--level", type=float, default=0.05, help="the significance level (default: 0.05)")
    add("--set-level", type=float, default=0.1, help="that of the confidence set (default: 0.1)")
    add("--summary", action="store_true", help="with --by, print only the counts of the outcomes")
    add("--table", type=Path, metavar="FILE", help="write the last table to a .csv or .tex file")
    add("--kernel", default="bartlett", help="of the HAC, FB and EFB tests (default: bartlett)")
    memory = comparison.add_mutually_exclusive_group().add_argument
    memory("--d", type=float, help="the memory of the loss differential (default: estimated)")
    memory(
        "--estimator",
        metavar="NAME",
        help=f"of d: {', '.join(estimators())} (default: local-whittle)",
    )
    add = comparison.add_argument_group("files with several rows for a date").add_argument
    column = partial(add, type=_name, metavar="COLUMN")
    column("--model", help="names each row's model; --forecasts or --losses is then one column")
    add(
        "--models", nargs="+", type=_name, metavar="NAME", help="of those: the benchmark and rivals"
    )
    column("--time", help="the date that is forecast (default: the first column of dates)")
    column("--cutoff", help="the last date that each forecast knew (default: as Nixtla names it)")
    add("--step", type=int, help="compare only forecasts so many steps after their cutoff")
    column("--quantile", help="the level of each row's quantile, for the mean pinball loss")
    add("--pool", action="store_true", help="one comparison for all the entities of --by")
