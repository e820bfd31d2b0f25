"""The empirical tables of Hassler and Pohle (2022), 4 to 14, from the user's copy of the data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .._core.optional import optional_module
from .._core.warnings import muted
from ..forecast import HAR, backtest
from .hassler_pohle import BENCHMARK, MODELS
from .study import Cell, Settings, Study

# A cell agrees if it is within this share of the printed value.
TOLERANCE = 0.005


def _column(folder: Path, file: str, name: str) -> Any:
    pandas, path = optional_module("pandas", "An empirical table"), folder / f"{file}.csv"
    if not path.is_file():
        raise FileNotFoundError(f"{path} is missing. It needs the columns date and {name}.")
    try:
        frame = pandas.read_csv(path, usecols=["date", name], dtype={name: float})
        return frame.set_index(pandas.to_datetime(frame["date"], format="ISO8601"))[
            name
        ].sort_index()
    except ValueError as error:
        raise ValueError(
            f"{path} needs ISO dates in date, and numbers in {name}: {error}"
        ) from None


def _us_inflation(first: str, folder: Path) -> Any:
    prices = _column(folder, "us_cpi_nsa_monthly", "CPIAUCNS")
    return 100 * (prices / prices.shift(12) - 1)[first:"2017-11"]


def monthly_us_inflation(folder: Path) -> Any:
    """Read the series of Table 6."""
    prices = _column(folder, "us_cpi_sa_monthly", "CPIAUCSL")
    return 1200 * (prices / prices.shift() - 1)["1947-02":"2017-11"]


def _german_inflation(folder: Path) -> Any:
    return _column(folder, "de_cpi_monthly", "yoy_pct")["1961":"2017-11"]


def _volatility(file: str, name: str, first: str, folder: Path) -> Any:
    return np.log(_column(folder, file, name)[first:"2018-09-20"]) / 2


@dataclass(frozen=True, kw_only=True)
class Empirical(Study):
    """Relative errors by horizon, or with ``horizon`` set, absolute ones by size of the window."""

    series: Callable[[Path], Any]
    window: int  # the longest, if they vary
    horizon: int | None = None
    keys: int = 1

    def cells(self, settings: Settings) -> Iterator[Cell]:
        """Rerun the table."""
        if settings.data is None:
            raise ValueError(f"{self.name} needs real data. Name their folder with --data.")
        rows, known = self.rows(settings), MODELS | {"HAR": HAR()}
        models = {name: known[name] for name in (BENCHMARK, *rows[0].cells)}
        run = partial(
            backtest, self.series(settings.data), models, workers=settings.workers, progress=False
        )
        with muted():
            if self.horizon is None:
                ratios = run(self.window, [row.design["h"] for row in rows]).relative_mse()
                ours = [{name: ratios[name][k] for name in models} for k in range(len(rows))]
            else:
                ours = [self._absolute_errors(run, row.design["window"]) for row in rows]
        for (design, cells), found in zip(rows, ours, strict=True):
            for column, text in cells.items():
                value = float(found[column])
                distance = value / float(text) - 1
                yield Cell(design, column, float(text), value, distance, abs(distance) <= TOLERANCE)

    def _absolute_errors(self, run: Any, window: int | str) -> dict[str, float]:
        expanding = window == "expanding"
        result = run(
            self.window if expanding else window,
            self.horizon,
            expanding=expanding,
            start=self.window,
        )
        return {name: errors[0] for name, errors in result.mse.items()}


_US, _SPX = partial(_us_inflation, "1948"), partial(_volatility, "spx_realized_daily", "rv5_ss")
_TABLES: list[tuple[str, Callable[[Path], Any], int, int | None]] = [
    ("US inflation, year on year", _US, 180, None),
    ("US inflation from 1970", partial(_us_inflation, "1970"), 180, None),
    ("US inflation, month on month", monthly_us_inflation, 180, None),
    ("German inflation", _german_inflation, 180, None),
    ("S&P 500 volatility", partial(_SPX, "2000"), 500, None),
    ("S&P 500 volatility from 2012", partial(_SPX, "2012"), 500, None),
    ("DAX volatility", partial(_volatility, "dax_realized_daily", "rv5_pct2", "2000"), 500, None),
    ("US inflation by window, h = 1", _US, 360, 1),
    ("US inflation by window, h = 6", _US, 360, 6),
    ("S&P 500 volatility by window, h = 1", partial(_SPX, "2000"), 1000, 1),
    ("S&P 500 volatility by window, h = 5", partial(_SPX, "2000"), 1000, 5),
]
STUDIES = [
    Empirical(name=f"hp-{number}", title=title, series=series, window=window, horizon=horizon)
    for number, (title, series, window, horizon) in enumerate(_TABLES, 4)
]
