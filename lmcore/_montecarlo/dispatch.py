"""Cut the work into tasks, and keep a pool supplied with them."""

import math
from collections import deque
from collections.abc import Callable
from concurrent import futures
from functools import partial
from itertools import zip_longest
from typing import Any

from .block import Block, Span
from .job import Job, run_task
from .pools import Pool

# The seconds that a task should take if it is sent or stored, and if its blocks carry sketches.
LONG, LONGEST = 1.0, 5.0
_LARGEST_BLOCK, _MOST_BLOCKS = 1 << 22, 256
# A task gives back what is left after this many times its seconds.
_PATIENCE = 2


class Cutter:
    """Hands out what is left to do. Results do not depend on the cuts, so they follow the clock."""

    def __init__(self, batch: int, fixed_size: int | None, seconds: float) -> None:
        """Aim at tasks of ``fixed_size`` replications, or of so many seconds."""
        self._gaps: deque[Span] = deque()
        self._batch, self._fixed_size, self._seconds = batch, fixed_size, seconds
        self._sizes: dict[int, float] = {}
        self._latest = 1.0  # the guess for a design that has not been timed
        self.left = 0
        self.patience = math.inf if fixed_size else _PATIENCE * seconds

    def add(self, spans: list[Span]) -> None:
        """Put work at the front."""
        self._gaps.extendleft(reversed(spans))
        self.left += sum(span.stop - span.start for span in spans)

    def timed(self, block: Block, seconds: float) -> None:
        """Learn what a design costs."""
        size = (block.stop - block.start) * min(self._seconds / max(seconds, 1e-9), 64)
        self._sizes[block.design] = self._latest = min(size, _LARGEST_BLOCK)

    def cut(self, capacity: int) -> list[Span]:
        """Give the spans of one task. Towards the end tasks shrink, to finish together."""
        spans: list[Span] = []
        room, fair = 1.0, self.left / capacity
        while self._gaps and room > 0.1 and len(spans) < _MOST_BLOCKS:
            gap = self._gaps.popleft()
            size = self._sizes.get(gap.design, self._latest)
            size = min(size, max(fair, size / 32))
            batches = -(-(self._fixed_size or max(int(room * size), 1)) // self._batch)
            stop = min(gap.start + batches * self._batch, gap.stop - gap.stop % self._batch)
            if stop == gap.start:  # an incomplete last batch
                stop = gap.stop
            if stop < gap.stop:
                self._gaps.appendleft(gap._replace(start=stop))
            spans.append(gap._replace(stop=stop))
            self.left -= stop - gap.start
            room = 0 if self._fixed_size else room - (stop - gap.start) / size
        return spans


def run_blocks(
    jobs: list[Job], cutter: Cutter, where: Pool, receive: Callable[[Block], None]
) -> None:
    """Pass each block on as it finishes, in any order."""
    under_way: dict[futures.Future[Any], list[Span]] = {}
    try:
        while cutter.left or under_way:
            capacity = where.capacity()
            while cutter.left and len(under_way) < capacity:
                spans = cutter.cut(capacity)
                work = [(jobs[span.design], span) for span in spans]
                under_way[where.submit(partial(run_task, work, cutter.patience))] = spans
            done = futures.wait(under_way, 0.25, futures.FIRST_COMPLETED).done
            # What succeeded is stored before any error is raised.
            for future in sorted(done, key=lambda future: future.exception() is not None):
                left = []
                for span, found in zip_longest(under_way.pop(future), future.result()):
                    if found:
                        cutter.timed(*found)
                        receive(found[0])
                    if (start := found[0].stop if found else span.start) < span.stop:
                        left.append(span._replace(start=start))
                cutter.add(left)
    finally:
        for future in under_way:
            future.cancel()
