"""List and rerun the tables of the papers."""

import textwrap
import time
from argparse import Namespace
from typing import Any, NamedTuple

import numpy as np

from .._core.arguments import integer
from .._output.table import tidy
from .._replicate import STUDIES, Cell, Settings, Study
from .._replicate.hassler_pohle_data import TOLERANCE
from .._replicate.study import AGREEMENT, Simulation
from .output import Output, tell

_PAPERS = (
    "klw: Kruse, Leschinski and Will (2017). hp: Hassler and Pohle (2022). thesis: Will (2018)."
)


class _Rerun(NamedTuple):
    study: Study
    replications: int | None  # None for real data
    cells: list[Cell]
    seconds: float

    @property
    def agreeing(self) -> int:
        return sum(cell.agrees for cell in self.cells)

    def summary(self) -> str:
        within = f"{AGREEMENT:g} standard errors" if self.replications else f"{TOLERANCE:.1%}"
        count = f"{self.replications:,} replications, " if self.replications else ""
        failed = sum(cell.failed for cell in self.cells)
        return (
            f"{self.study.name}: {self.agreeing} of {len(self.cells)} cells are within {within} "
            f"({count}{self.seconds:.0f} s)." + f" {failed:,} results failed." * bool(failed)
        )

    def text(self) -> str:
        apart, scale = ("s.e. apart", 1) if self.replications else ("% apart", 100)
        rows = [
            cell.design
            | {"column": cell.column, "printed": cell.printed, "ours": float(f"{cell.ours:.4g}")}
            | {apart: f"{scale * cell.distance:+.1f}{' ' if cell.agrees else '*'}"}
            for cell in self.cells
        ]
        return str(
            tidy(
                rows,
                f"{self.study.name}: {self.study.title}",
                "\n".join(textwrap.fill(note, 100) for note in self.study.notes),
            )
        )

    def data(self) -> dict[str, Any]:
        return {
            "name": self.study.name,
            "title": self.study.title,
            "notes": list(self.study.notes),
            "replications": self.replications,
            "seconds": self.seconds,
            "agreeing": self.agreeing,
            "cells": [cell._asdict() for cell in self.cells],
        }


def run_replicate(options: Namespace) -> Output:
    """Rerun the tables named, or list them all."""
    if not options.tables:
        return _listing()
    count = None if options.full else integer("--replications", options.replications, 2)
    seed = integer("--seed", options.seed, 0)
    settings = Settings(count, seed, options.workers, options.data, options.checkpoint)
    reruns = []
    for study in _chosen(options.tables, options.data is not None):
        began = time.perf_counter()
        cells = list(study.cells(settings))
        used = (count or study.replications) if isinstance(study, Simulation) else None
        reruns.append(_Rerun(study, used, cells, time.perf_counter() - began))
        if len(options.tables) > 1 or options.tables[0].lower() not in STUDIES:
            tell(reruns[-1].summary())
    text = "\n\n".join([*map(_Rerun.text, reruns), "\n".join(map(_Rerun.summary, reruns))])
    return Output(
        text, {"tables": list(map(_Rerun.data, reruns))}, lambda figure: _draw(figure, reruns)
    )


def _listing() -> Output:
    records = [
        {
            "table": name,
            "title": study.title,
            "cells": sum(len(row.cells) for row in study.rows(Settings())),
            "full replications": study.replications if isinstance(study, Simulation) else None,
            "needs --data": not isinstance(study, Simulation),
        }
        for name, study in STUDIES.items()
    ]
    width = max(len(study.title) for study in STUDIES.values())
    lines = [
        f"{name:<12}{study.title:<{width}}  "
        + (f"{study.replications:,} replications" if isinstance(study, Simulation) else "--data")
        for name, study in STUDIES.items()
    ]
    hint = "Name tables, papers or 'all' to rerun them."
    return Output("\n".join([*lines, "", _PAPERS, hint]), {"tables": records})


def _chosen(names: list[str], has_data: bool) -> list[Study]:
    chosen: dict[str, Study] = {}
    for name in map(str.lower, names):
        group = {
            key: study
            for key, study in STUDIES.items()
            if name in (key, key.partition("-")[0], "all")
        }
        if not group:
            raise ValueError(f"There is no table {name!r}. `lmcore replicate` lists them.")
        lacking = [key for key in group if not has_data and not isinstance(group[key], Simulation)]
        if name in lacking:
            raise ValueError(f"{name} needs real data. Name their folder with --data.")
        if lacking:
            tell(f"note: without --data, {lacking[0]} to {lacking[-1]} are left out.")
        chosen |= {key: study for key, study in group.items() if key not in lacking}
    return list(chosen.values())


def _draw(figure: Any, reruns: list[_Rerun]) -> None:
    columns = min(len(reruns), 4)
    rows = -(-len(reruns) // columns)
    figure.set_size_inches(4.2 * columns, 4 * rows)
    for number, rerun in enumerate(reruns, 1):
        ax = figure.add_subplot(rows, columns, number)
        printed, ours, agrees = np.array([(c.printed, c.ours, c.agrees) for c in rerun.cells]).T
        for label, chosen, colour in (
            ("agrees", agrees == 1, "C0"),
            ("differs", agrees == 0, "C3"),
        ):
            ax.plot(printed[chosen], ours[chosen], ".", color=colour, label=label)
        ends = [printed.min(), printed.max()]
        ax.plot(ends, ends, color="0.5", linewidth=0.8)
        scale = "log" if ends[0] > 0 and ends[1] > 100 * ends[0] and (ours > 0).all() else "linear"
        ax.set(
            title=rerun.study.name, xlabel="printed", ylabel="lmcore", xscale=scale, yscale=scale
        )
        ax.legend(frameon=False)
