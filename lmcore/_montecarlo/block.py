"""The results of consecutive replications of one design."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._core.public import public_in
from .._core.types import Floats
from .tally import Tally

# By statistic, and then by field.
Values = dict[str, dict[str, Floats]]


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


def joined(blocks: list[Block]) -> Block:
    """Put together blocks of one design, in order."""
    first = blocks[0]
    if len(blocks) == 1:
        return first
    tallies = first.tallies
    for block in blocks[1:]:
        tallies = {name: own.merged(block.tallies[name], name) for name, own in tallies.items()}
    values = {
        name: {
            field: np.concatenate([_values_of(block, name, field) for block in blocks])
            for field in tallies[name].fields
        }
        for name in first.values
    }
    return Block(first.design, first.start, blocks[-1].stop, tallies, values, first.sample)


def _values_of(block: Block, name: str, field: str) -> Floats:
    """Allow for a block in which the statistic failed so early that it has no fields."""
    values = block.values[name].get(field)
    return np.full(block.stop - block.start, np.nan) if values is None else values


def coalesced(blocks: Iterable[Block], batch_size: int) -> list[Block]:
    """Join neighbours. An incomplete last batch stays apart, since a longer run repeats it."""
    runs: list[list[Block]] = []
    for block in sorted(blocks, key=lambda block: (block.design, block.start)):
        follows = runs and (runs[-1][-1].design, runs[-1][-1].stop) == (block.design, block.start)
        if not follows or block.stop % batch_size:
            runs.append([])
        runs[-1].append(block)
    return [joined(run) for run in runs]


def gaps(blocks: list[Block], designs: int, replications: int) -> list[tuple[int, int, int]]:
    """List (design, start, stop) of what disjoint blocks leave to do."""
    reached, missing = [0] * designs, []
    for block in sorted(blocks, key=lambda block: block.start):
        missing.append((block.design, reached[block.design], block.start))
        reached[block.design] = block.stop
    missing += [(design, start, replications) for design, start in enumerate(reached)]
    return sorted(gap for gap in missing if gap[1] < gap[2])
