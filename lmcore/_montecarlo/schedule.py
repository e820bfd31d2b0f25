"""Bring the designs of a study to their numbers of replications."""

import math
from dataclasses import dataclass
from typing import Any

from .._core.machine import require_memory
from .._core.progress import Progress
from .block import Block, Span, missing, share, tally_of
from .checkpoint import Checkpoint
from .dispatch import Cutter, run_blocks
from .job import SAMPLE, Job
from .ledger import Ledger
from .manifest import Cell, Manifest, cell_of
from .pools import Pool
from .tally import largest_error

# For the check of memory: the fields of a test of the mean, and a copy to join them.
_DOUBLES_PER_STATISTIC = 8
# With a target: the replications of the first look, and the least and most growth until the next.
_FIRST_LOOK, _LEAST_GROWTH, _MOST_GROWTH = 256, 1.05, 4


@dataclass
class Schedule:
    """One call of `run`."""

    manifest: Manifest
    jobs: list[Job]
    pool: Pool
    cutter: Cutter
    folder: Checkpoint | None
    shard: tuple[int, int]
    progress: Any

    def __post_init__(self) -> None:
        self.ledger = Ledger(self.manifest)
        self._names, self._batch = (
            tuple(self.manifest.statistics),
            self.manifest.study["batch_size"],
        )

    def run(self, target: float | None) -> None:
        """Work in rounds. Each ends at counts that follow from the results alone."""
        most = self.manifest.replications
        if self.folder:
            self._sample()
        reached = [0] * len(self.jobs)
        stops = [most if target is None else self._whole_batches(_FIRST_LOOK, most)] * len(reached)
        while stops != reached:
            self._advance(reached, stops)
            reached = stops
            if target is not None:
                stops = [self._next_stop(k, done, target, most) for k, done in enumerate(reached)]

    def _whole_batches(self, count: float, most: int) -> int:
        return int(min(math.ceil(count / self._batch) * self._batch, most))

    def _next_stop(self, design: int, done: int, target: float, most: int) -> int:
        tallies = [tally_of(self.ledger.by_design[design], name) for name in self._names]
        # A statistic that has nearly always failed has no error yet.
        excess = (
            max(largest_error(own) if own.succeeded > 1 else math.inf for own in tallies) / target
        )
        if excess <= 1:
            return done
        growth = max(min(excess, math.sqrt(_MOST_GROWTH)) ** 2, _LEAST_GROWTH)
        return self._whole_batches(done * growth, most)

    def _sample(self) -> None:
        """Compute the first values of every design, which notice what no description can."""
        blocks: list[Block] = []
        cutter, count = Cutter(self._batch, None, 1.0), min(SAMPLE, self._batch)
        cutter.add([Span(job.number, 0, count, self._names) for job in self.jobs])
        run_blocks(
            self.jobs,
            cutter,
            self.pool,
            lambda own: blocks.append(Block(own.design, 0, own.stop, {}, {}, own.sample)),
        )
        self.manifest = self.manifest.with_samples(blocks)

    def _repeat(self, design: int, name: str, count: int) -> Cell:
        return cell_of(self.jobs[design].run(0, count, [name]), name, self._batch)

    def _advance(self, reached: list[int], stops: list[int]) -> None:
        self.manifest = self.manifest._replace(stops=stops, replications=max(stops))
        if self.manifest.study["keep_values"]:
            doubles = _DOUBLES_PER_STATISTIC * len(self._names) * sum(stops) // self.shard[1]
            require_memory(doubles, "Without keep_values=False, the values")
        folder, gaps = self.folder, []
        if folder:
            folder.join(self.manifest, self._repeat)
        for design, (done, stop) in enumerate(zip(reached, stops, strict=True)):
            own = share(folder.numbers[design] if folder else design, stop, self._batch, self.shard)
            wanted, stored = Span(design, max(done, own.start), own.stop, self._names), []
            for block in folder.blocks(wanted) if folder else ():
                stored.append(block.span)
                self.ledger.add(block)
            gaps += missing(wanted, stored)
        self.cutter.add(gaps)
        with Progress("montecarlo", self.cutter.left, self.progress) as bar:

            def receive(block: Block) -> None:
                if folder:
                    folder.add(block)
                self.ledger.add(block)
                bar.advance(block.stop - block.start)

            run_blocks(self.jobs, self.cutter, self.pool, receive)
