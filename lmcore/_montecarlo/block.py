"""The results of consecutive replications of one design."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._core.public import public_in
from .._core.types import Floats
from .tally import Tally

# By statistic, and then by field.
Values = dict[str, dict[str, Floats]]


class Span(NamedTuple):
    """Where a block lies, and its statistics."""

    design: int
    start: int
    stop: int
    names: tuple[str, ...]


@public_in("lmcore.stored")
@dataclass
class Block:
    """Replications ``start`` to ``stop - 1`` of the design with the number ``design``."""

    design: int
    start: int
    stop: int
    tallies: dict[str, Tally]
    values: Values  # empty if only summaries are kept
    sample: Values  # the first few values of the design, by which a changed study is noticed

    @property
    def span(self) -> Span:
        """Where it lies."""
        return Span(self.design, self.start, self.stop, tuple(self.tallies))


def joined(blocks: list[Block]) -> Block:
    """Put together blocks of one design, in order."""
    first = blocks[0]
    if len(blocks) == 1:
        return first
    tallies = first.tallies
    for block in blocks[1:]:
        tallies = {name: own.merged(block.tallies[name], name) for name, own in tallies.items()}
    chains: dict[tuple[int, ...], Floats] = {}

    def chained(name: str, field: str) -> Floats:
        # What statistics share, and what is constant, goes on taking no room.
        parts = [_values_of(block, name, field) for block in blocks]
        if all(part.strides == (0,) and part[0] == parts[0][0] for part in parts):
            return np.broadcast_to(parts[0][0], blocks[-1].stop - first.start)
        if (key := tuple(id(block.values[name].get(field)) for block in blocks)) not in chains:
            chains[key] = np.concatenate(parts)
        return chains[key]

    values = {
        name: {own: chained(name, own) for own in tallies[name].fields} for name in first.values
    }
    return Block(first.design, first.start, blocks[-1].stop, tallies, values, first.sample)


def _values_of(block: Block, name: str, field: str) -> Floats:
    """Allow for a block in which no replication gave the field."""
    values = block.values[name].get(field)
    return np.full(block.stop - block.start, np.nan) if values is None else values


def coalesced(blocks: Iterable[Block], batch_size: int) -> list[Block]:
    """Join neighbours. An incomplete last batch stays apart, since a longer run repeats it."""

    def kind(block: Block) -> tuple[int, list[str]]:
        return block.design, sorted(block.tallies)

    runs: list[list[Block]] = []
    for block in sorted(blocks, key=lambda block: (kind(block), block.start)):
        follows = runs and (kind(runs[-1][-1]), runs[-1][-1].stop) == (kind(block), block.start)
        if not follows or block.stop % batch_size:
            runs.append([])
        runs[-1].append(block)
    return [joined(run) for run in runs]


def tally_of(blocks: Iterable[Block], name: str) -> Tally:
    """Summarise one statistic over disjoint blocks."""
    total = Tally()
    for block in blocks:
        if name in block.tallies:
            total = total.merged(block.tallies[name], name)
    return total


def missing(wanted: Span, done: Iterable[Span]) -> list[Span]:
    """List what disjoint spans of the same design leave to do."""
    changes: dict[int, list[tuple[int, tuple[str, ...]]]] = {wanted.start: [], wanted.stop: []}
    for span in done:
        for position, step in ((span.start, 1), (span.stop, -1)):
            inside = min(max(position, wanted.start), wanted.stop)
            changes.setdefault(inside, []).append((step, span.names))
    gaps: list[Span] = []
    covered: Counter[str] = Counter()
    for start, stop in pairwise(sorted(changes)):
        for step, names in changes[start]:
            covered.update(dict.fromkeys(names, step))
        if names := tuple(name for name in wanted.names if not covered[name]):
            if gaps and (gaps[-1].stop, gaps[-1].names) == (start, names):
                start = gaps.pop().start
            gaps.append(Span(wanted.design, start, stop, names))
    return gaps


def share(design: int, replications: int, batch_size: int, shard: tuple[int, int]) -> range:
    """Give the replications of one of k shares. Designs take turns in rounding to batches."""
    (number, count), batches = shard, -(-replications // batch_size)
    ends = ((batches * k + design % count) // count * batch_size for k in (number, number + 1))
    return range(*(min(end, replications) for end in ends))
