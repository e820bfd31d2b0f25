"""The options of a block bootstrap."""

import math
from typing import Any, NamedTuple

from .._core import backend
from .._core.arguments import at_most, choice, integer, random_key
from .._core.machine import require_memory


class Resampling(NamedTuple):
    """As the kernels take them."""

    blocks: str
    length: int
    draws: int
    key: int

    @classmethod
    def checked(cls, n: int, models: int, horizon: int, given: dict[str, Any]) -> "Resampling":
        """Build from the arguments ``bootstrap``, ``block``, ``draws`` and ``rng``."""
        blocks = choice("bootstrap", given["bootstrap"], backend.kernels.block_kinds)
        usual = min(max(math.isqrt(n), horizon), n // 2)
        length = usual if given["block"] is None else integer("block", given["block"], 1)
        at_most("block", length, n // 2, n)
        draws = integer("draws", given["draws"], 2)
        require_memory((models + 16) * draws, f"draws={draws}")
        return cls(blocks, length, draws, random_key(given["rng"]))
