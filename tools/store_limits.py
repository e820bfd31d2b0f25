"""Store the limit of Qu's W for the default trimmings, so that no test need simulate it."""

import json
from pathlib import Path

from lmcore._distributions.limits import simulate_qu_limit

TARGET = Path(__file__).parents[1] / "lmcore" / "_distributions" / "qu_limits.json"

limits = {trim: simulate_qu_limit(trim) for trim in (0.02, 0.05)}
stored = {
    trim: {"tail_scale": limit.tail_scale, "values": limit.values.tolist()}
    for trim, limit in limits.items()
}
TARGET.write_text(json.dumps(stored) + "\n")
