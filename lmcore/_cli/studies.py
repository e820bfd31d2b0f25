"""The commands for stored Monte Carlo studies."""

import argparse

from .._montecarlo.folders import load, merge, unfinished
from .._montecarlo.result import MonteCarloResult
from .output import Output


def run_status(options: argparse.Namespace) -> Output:
    """Show what a folder holds so far."""
    return _report(load(options.folder))


def run_merge(options: argparse.Namespace) -> Output:
    """Join shares, and show the whole."""
    return _report(merge(options.folders, options.target))


def _report(result: MonteCarloResult) -> Output:
    table, remaining = result.table(), result.remaining()
    note, shares = unfinished(result)
    rest = f"{remaining}\n\n{note}" if note else "The study is complete."
    data = {
        "complete": not note,
        "table": list(table),
        "remaining": list(remaining),
        "missing_shares": shares,
    }
    return Output(f"{table}\n\n{rest}", data)
