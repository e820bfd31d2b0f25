"""Compute a block. A job is all that a worker needs, and what is sent to it."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from .._core import backend
from .._core.types import Source
from .._core.warnings import muted
from .block import Block, joined
from .fused import Fused, is_fusable
from .process import Process
from .statistics import PlainStatistic
from .tally import Outcome, Tally

# A pass of the fused kernel takes at most this many replications, and about this many observations.
_PASS, _PASS_OBSERVATIONS = 16384, 1 << 24
_SAMPLE = 8


@dataclass
class Job:
    """One design of a study."""

    number: int
    process: Callable[..., Any]
    design: dict[str, Any]
    statistics: dict[str, Callable[..., Any]]
    key: int
    batch_size: int
    levels: tuple[float, ...]
    keep_values: bool
    version: str

    def check(self) -> None:
        """Raise now what the arguments of lmcore's own functions would raise later."""
        process = Process(self.process, self.design, self.key)
        if (source := process.source(0, 1)) and (fusable := self._fusable()):
            Fused(fusable, source.length)

    def run(
        self, start: int, stop: int, cancelled: threading.Event | None = None
    ) -> tuple[Block, float]:
        """Give replications from the start of a batch on, and the seconds that they took."""
        if self.version != backend.kernels.version:
            raise RuntimeError(
                f"A worker has lmcore {backend.kernels.version}, and the study was started with "
                f"{self.version}. Install the same version on all machines."
            )
        began, pieces = time.perf_counter(), []
        with muted():
            for first, outcomes in self._outcomes(start, stop):
                pieces.append(self._block(first, outcomes))
                if not self.keep_values:
                    pieces = [joined(pieces)]
                if cancelled and cancelled.is_set():
                    break
        return joined(pieces), time.perf_counter() - began

    def _fusable(self) -> dict[str, Callable[..., Any]]:
        return {name: given for name, given in self.statistics.items() if is_fusable(given)}

    def _outcomes(self, start: int, stop: int) -> Iterator[tuple[int, dict[str, Outcome]]]:
        process, fusable, fused = (
            Process(self.process, self.design, self.key),
            self._fusable(),
            None,
        )
        if len(fusable) == len(self.statistics) and (source := process.source(0, 1)):
            fused = Fused(fusable, source.length)
            if fused.in_one_pass:
                step = min(_PASS, max(_SAMPLE, _PASS_OBSERVATIONS // source.length))
                for first in range(start, stop, step):
                    drawn = process.source(first, min(first + step, stop))
                    yield first, fused.of_source(cast(Source, drawn))
                return
        plain = {
            name: PlainStatistic(name, given, process.arguments, self.key)
            for name, given in self.statistics.items()
            if name not in fusable
        }
        for first in range(start, stop, self.batch_size):
            data = process.batch(first, min(first + self.batch_size, stop), self.batch_size)
            outcomes = {}
            if fusable:
                _require_series(data, next(iter(fusable)))
                fused = fused or Fused(fusable, data[0].shape[1])
                outcomes = fused.of_array(data[0])
            if plain:
                rows = (np.isfinite(part).reshape(len(part), -1).all(axis=1) for part in data)
                finite = np.logical_and.reduce(list(rows))
                for name, statistic in plain.items():
                    outcomes[name] = statistic(data, finite, first // self.batch_size)
            yield first, outcomes

    def _block(self, start: int, outcomes: dict[str, Outcome]) -> Block:
        tallies = {name: Tally.of(outcomes[name], start, self.levels) for name in self.statistics}

        def leading(count: int | None) -> dict[str, dict[str, Any]]:
            return {
                name: {
                    field: outcomes[name].fields[field][:count].astype(np.float64)
                    for field in tally.fields
                }
                for name, tally in tallies.items()
            }

        stop = start + next(iter(outcomes.values())).count
        values, sample = (
            leading(None) if self.keep_values else {},
            {} if start else leading(_SAMPLE),
        )
        return Block(self.number, start, stop, tallies, values, sample)


def _require_series(data: tuple[Any, ...], name: str) -> None:
    if len(data) != 1 or data[0].ndim != 2:
        shapes = " and ".join(str(part.shape) for part in data)
        raise ValueError(
            f"The statistic {name!r} takes one series for each replication, but process gave "
            f"{shapes}. For outcomes and forecasts, use dm_test."
        )
