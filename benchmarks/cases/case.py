"""One job, with its contenders."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from references.numpy_reference import Array

import lmcore as lm

HAS_AVX512 = lm.build_info()["simd"] == "avx512"
# Peers take one series at a time, and so get fewer of them.
LOOPED = 8


@dataclass
class Case:
    """Contenders return one row per series; the first is the one that ratios refer to."""

    name: str
    n: int
    contenders: dict[str, Callable[[], Array]]
    targets: dict[str, float] = field(default_factory=dict)
    tolerance: float = 1e-8
    random: bool = False  # then answers agree in distribution only
    minimised: bool = False  # then answers are objectives, and may be different local minima
    local: tuple[str, ...] = ()  # contenders that may end in another minimum, for one series in 8
    floors: tuple[str, ...] = ()  # contenders with another job, whose answers are not compared


def looped(function: Callable[[Array], Array], x: Array) -> Callable[[], Array]:
    return lambda: np.array([function(row) for row in x[:LOOPED]])
