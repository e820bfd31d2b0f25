"""Warn when a test that assumes short memory meets data that show long memory."""

from collections.abc import Iterable

import numpy as np

from .._core.arguments import floor_power
from .._core.types import Source
from .._core.warnings import LongMemoryWarning, is_muted, warn
from .analysis import whittle_kernel
from .few_frequencies import whittle_error

# Local Whittle must exceed this many standard errors, in more than a share of a set's series.
# 2.33 is the normal 99% point. The shares have no derivation; by `./dev fit thresholds`, white
# noise of n = 500 warns in 2% of sets of three models, and in 0.1% of sets of five or twenty.
_ERRORS, _SHARE_OF_SET = 2.33, 1 / 3
# In a batch, a few series show it by chance. White noise warns in 4% of batches of four, and in
# none of 1000 batches of twenty.
_SHARE_OF_BATCH = 0.2


def warn_of_long_memory(
    sources: Iterable[Source], horizon: int, finding: str, workers: int, in_a_set: int = 1
) -> None:
    """Judge by local Whittle, on frequencies below those at which overlapping errors matter."""
    if is_muted():
        return
    shown = []
    for source in sources:
        n = source.length
        m = max(min(floor_power(n, 0.6), n // (5 * horizon)), 2)
        d = whittle_kernel(m)(source, source.count == 1, workers)["d"]
        # White noise passes in 0.9 to 1.6% of samples for m from 4 to 144; with the asymptotic
        # standard error, in up to 12%.
        high = d > _ERRORS * whittle_error(m)
        shown.append(high.reshape(-1, in_a_set).mean(axis=1) > _SHARE_OF_SET)
    if (flags := np.concatenate(shown)).sum() > _SHARE_OF_BATCH * flags.size:
        warn(finding, LongMemoryWarning, flags)


def long_memory_text(subject: str, test: str, remedy: str = "Use method='low-frequency'.") -> str:
    """Word the warning."""
    return (
        f"There is long memory in {subject}, and {test} holds only under short memory: it may "
        f"reject a true hypothesis far too often. {remedy}"
    )
