"""What a table of a paper is, and how ours is set beside it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from .. import montecarlo
from .._core.warnings import muted
from ..montecarlo import MonteCarloResult
from .printed import Row, printed_rows

QUICK_REPLICATIONS = 1000
# A simulated cell agrees if it is within this many standard errors.
AGREEMENT = 3.0


class Settings(NamedTuple):
    """How to rerun a table."""

    replications: int | None = QUICK_REPLICATIONS  # None for as many as the paper has
    seed: int = 1
    workers: int = -1
    data: Path | None = None
    checkpoint: Path | None = None
    progress: bool | None = None
    select: Callable[[dict[str, Any]], bool] = lambda design: True


class Cell(NamedTuple):
    """One figure of a table."""

    design: dict[str, Any]
    column: str
    printed: float
    ours: float
    distance: float  # ours less theirs: in standard errors, or for real data as a share of theirs
    agrees: bool
    failed: int = 0


class Estimate(NamedTuple):
    """Our value of a cell, and the standard deviation that one replication would give it."""

    value: float
    spread: float
    failed: int


# From the result, the design, the column and the printed value.
Measure = Callable[[MonteCarloResult, dict[str, Any], str, float], Estimate]


@dataclass(frozen=True, kw_only=True)
class Study:
    """A table. Its file in ``printed`` starts with ``keys`` columns that describe a row."""

    name: str
    title: str
    keys: int
    notes: tuple[str, ...] = ()  # how the paper is read

    def rows(self, settings: Settings) -> list[Row]:
        """Return the rows to rerun."""
        return [row for row in printed_rows(self.name, self.keys) if settings.select(row.design)]

    def cells(self, settings: Settings) -> Iterator[Cell]:
        """Rerun the table."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Simulation(Study):
    """A table that `montecarlo.run` makes, with the printed rows as its grid."""

    process: Callable[..., Any]
    statistics: dict[str, Any]
    measure: Measure
    replications: int  # in the paper
    # For rows that evidently have fewer than the paper says.
    fewer: Callable[[dict[str, Any]], int | None] = lambda design: None

    def cells(self, settings: Settings) -> Iterator[Cell]:
        """Rerun the table."""
        rows, count = self.rows(settings), settings.replications or self.replications
        with muted():  # failures are shown with each cell
            result = montecarlo.run(
                self.process,
                self.statistics,
                count,
                settings.seed,
                settings.workers,
                checkpoint=settings.checkpoint and settings.checkpoint / self.name,
                grid=[row.design for row in rows],
                common_draws=False,
                batch_size=125,
                progress=settings.progress,
            )
        for design, cells in rows:
            share = 1 / count + 1 / (self.fewer(design) or self.replications)
            for column, text in cells.items():
                printed, unit = float(text), 10.0 ** -len(text.partition(".")[2])
                ours, spread, failed = self.measure(result, design, column, printed)
                distance = (ours - printed) / math.sqrt(spread**2 * share + unit**2 / 12)
                yield Cell(
                    design, column, printed, ours, distance, abs(distance) <= AGREEMENT, failed
                )
