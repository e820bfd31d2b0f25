"""The summary with which the report on a panel opens."""

import textwrap
from typing import Any

import numpy as np

from .._output.table import text_table
from .wording import percent

_HEADER = ("rival", "lower loss", "median ratio", "better", "worse", "no evidence", "inconclusive")


def overview(
    benchmark: str, level: float, means: dict[str, Any], least: Any, outcomes: dict[str, Any]
) -> str:
    """Count the entities by outcome. The means, their zero and the outcomes run by entity."""
    base = np.asarray(means[benchmark], float) - np.asarray(least, float)
    rows = [[*_HEADER, "no result"]]
    for rival, named in outcomes.items():
        own, words = np.asarray(means[rival], float) - np.asarray(least, float), np.asarray(named)
        known = np.isfinite(own) & np.isfinite(base) & (base != 0)
        has_ratio = known.any() and min(own[known].min(), base[known].min()) >= 0
        counts = [(words == "difference") & side for side in (own < base, own > base)]
        counts += [words == word for word in _HEADER[-2:]]
        counts.append(~np.any(counts, axis=0))
        ratio = f"{np.median(own[known] / base[known]):.3f}" if has_ratio else "n/a"
        rows.append([rival, f"{np.sum(own < base):,}", ratio, *(f"{x.sum():,}" for x in counts)])
    note = (
        f"The columns count the entities in which a rival has a lower mean loss than {benchmark}, "
        f"and those in which it is significantly better or worse at {percent(level)}; up to that "
        "share are so by chance. The ratio is the rival's mean loss over the benchmark's. To test "
        "all the entities at once, pool their losses by date."
    )
    title = f"Summary of {base.size:,} entities, against {benchmark}"
    return f"{title}\n\n{text_table(rows)}\n\n{textwrap.fill(note, 100)}"
