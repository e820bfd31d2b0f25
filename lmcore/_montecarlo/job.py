"""Compute a block. A job is all that a worker needs, and what is sent to it."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._core import backend
from .._core.warnings import muted
from .._simulate.replications import Pairs
from .block import Block, Span, joined
from .callables import NUMERICAL_ERRORS
from .fused import fused_for, is_fusable
from .process import Process
from .statistics import PlainStatistic
from .tally import Outcome, Summariser, Tally

# A pass of the fused kernel takes at most this many replications, and about this many observations.
_PASS, _PASS_OBSERVATIONS = 16384, 1 << 24
SAMPLE = 8


class Settings(NamedTuple):
    """What all the designs of a study share."""

    process: Callable[..., Any]
    statistics: dict[str, Any]
    batch_size: int
    levels: tuple[float, ...]
    keep_values: bool
    sketched: bool
    errors: dict[str, Any]  # for np.errstate
    version: str


@dataclass
class Job:
    """One design of a study."""

    number: int
    design: dict[str, Any]
    key: int
    settings: Settings

    def check(self) -> None:
        """Raise now what the arguments of lmcore's own functions would raise later."""
        process = Process(self.settings.process, self.design, self.key)
        if (source := process.source(0, 1)) and (fusable := _fusable(self.settings.statistics)):
            fused_for(fusable, source)

    def run(
        self,
        start: int,
        stop: int,
        names: Sequence[str],
        should_end: Callable[[], bool] = lambda: False,
    ) -> Block:
        """Give replications from the start of a batch on; fewer if told to end."""
        settings = self.settings
        if settings.version != backend.kernels.version:
            raise RuntimeError(
                f"A worker has lmcore {backend.kernels.version}, and the study was started with "
                f"{settings.version}. Install the same version on all machines."
            )
        pieces = []
        with muted():
            for first, outcomes in self._outcomes(start, stop, names):
                pieces.append(self._block(first, {name: outcomes[name] for name in names}))
                if not settings.keep_values:
                    pieces = _joined_in_pairs(pieces)
                if not pieces[-1].stop % settings.batch_size and should_end():
                    break
        return joined(pieces)

    def _outcomes(
        self, start: int, stop: int, names: Sequence[str]
    ) -> Iterator[tuple[int, dict[str, Outcome]]]:
        statistics = {name: self.settings.statistics[name] for name in names}
        process, batch = (
            Process(self.settings.process, self.design, self.key),
            self.settings.batch_size,
        )
        fusable, fused = _fusable(statistics), None
        if len(fusable) == len(statistics) and (source := process.source(0, 1)):
            fused = fused_for(fusable, source)
            if fused.in_one_pass:
                length = (source.source if isinstance(source, Pairs) else source).length
                step = min(_PASS, max(SAMPLE, _PASS_OBSERVATIONS // length))
                step = step - step % batch or step
                for first in range(start, stop, step):
                    yield first, fused.of_source(process.source(first, min(first + step, stop)))
                return
        plain = {
            name: PlainStatistic(name, given, process.arguments, self.key)
            for name, given in statistics.items()
            if name not in fusable
        }
        for first in range(start, stop, batch):
            count, outcomes = min(batch, stop - first), {}
            try:
                with np.errstate(**self.settings.errors):
                    data = process.batch(first, first + count, batch)
            except NUMERICAL_ERRORS as error:
                # Its draws cannot be repeated one by one, so the whole batch fails.
                cause = {f"{type(error).__name__} in the process": np.arange(count)}
                yield first, {name: Outcome(count, {}, cause) for name in names}
                continue
            if fusable:
                fused = fused or fused_for(fusable, data)
                outcomes = fused.of_arrays(data)
            if plain:
                rows = (np.isfinite(part).reshape(len(part), -1).all(axis=1) for part in data)
                finite = np.logical_and.reduce(list(rows))
                with np.errstate(**self.settings.errors):
                    for name, statistic in plain.items():
                        outcomes[name] = statistic(data, finite, first // batch)
            yield first, outcomes

    def _block(self, start: int, outcomes: dict[str, Outcome]) -> Block:
        summarise = Summariser(self.settings.levels, self.settings.sketched)
        tallies = {name: Tally.of(own, start, summarise) for name, own in outcomes.items()}

        def leading(count: int | None) -> dict[str, dict[str, Any]]:
            return {
                name: {
                    field: values[:count].astype(float) if count else values
                    for field, values in (own.fields if count else own.fields | own.further).items()
                    if field in tallies[name].fields
                }
                for name, own in outcomes.items()
            }

        stop = start + next(iter(outcomes.values())).count
        values = leading(None) if self.settings.keep_values else {}
        return Block(self.number, start, stop, tallies, values, {} if start else leading(SAMPLE))


def _joined_in_pairs(pieces: list[Block]) -> list[Block]:
    """Join the last pieces while they are of like size, as a sketch costs its size to merge."""
    while (
        len(pieces) > 1 and pieces[-2].stop - pieces[-2].start <= pieces[-1].stop - pieces[-1].start
    ):
        pieces[-2:] = [joined(pieces[-2:])]
    return pieces


def run_task(
    work: list[tuple[Job, Span]], seconds: float, cancelled: threading.Event | None = None
) -> list[tuple[Block, float]]:
    """Give blocks and the time that each took. What is not begun within the seconds is left."""
    deadline, done = time.perf_counter() + seconds, []

    def should_end() -> bool:
        return time.perf_counter() > deadline or bool(cancelled and cancelled.is_set())

    for job, span in work:
        began = time.perf_counter()
        block = job.run(span.start, span.stop, span.names, should_end)
        done.append((block, time.perf_counter() - began))
        if should_end():
            break
    return done


def _fusable(statistics: dict[str, Any]) -> dict[str, Any]:
    return {name: given for name, given in statistics.items() if is_fusable(given)}
