"""What all pictures share."""

from typing import Any, TypeAlias

import numpy as np

from .._core.optional import optional_module
from .._core.types import Floats
from .._input.batch import as_batch
from .._input.time_axis import as_dates

Axes: TypeAlias = Any
GUIDE = {"color": "0.4", "linewidth": 0.8}
DATA = {"color": "0.6", "linewidth": 0.7}
BAND = {"alpha": 0.2, "linewidth": 0}


def axes(ax: Axes | None) -> Axes:
    """Return the caller's axes, or those of a new figure."""
    if ax is None:
        ax = optional_module("matplotlib.pyplot", "lmcore.plot").subplots(layout="constrained")[1]
    if not hasattr(ax, "plot"):
        raise TypeError(f"ax must be one matplotlib Axes; got {type(ax).__name__}.")
    return ax


def literal(text: Any) -> str:
    """Keep users' text from being read as mathematics."""
    return str(text).replace("$", r"\$")


def legend(ax: Axes, labelled: list[tuple[Any, Any]], **placement: Any) -> None:
    """Add (artist, label) pairs to the legend. A leading underscore would hide a label."""
    for artist, label in labelled:
        artist.set_label(" " * str(label).startswith("_") + literal(label))
    ax.legend(frameon=False, **placement)


def one_series(x: Any, name: str, min_length: int = 1, gaps: bool = False) -> tuple[Any, Floats]:
    """Return the times and the values of one series."""
    batch = as_batch(x, name, None, min_length)
    if batch.shape:
        raise ValueError(f"A picture takes one series, but {name} has shape {np.shape(x)}.")
    if not gaps:
        batch.require_finite("Fill or remove it.")
    return times(batch.index, batch.n), batch.rows(0, 1)[0]


def times(index: Any, n: int) -> Any:
    """Give what goes along the axis: dates or numbers, and otherwise positions."""
    if index is None or index.nlevels > 1:
        return np.arange(n)
    index = index.to_timestamp() if hasattr(index, "to_timestamp") else as_dates(index)
    if getattr(index, "tz", None):
        index = index.tz_localize(None)  # matplotlib would show UTC
    return index if index.dtype.kind in "Mfiu" else np.arange(n)


def time_axis(ax: Axes, when: Any) -> None:
    """Label the horizontal axis so that dates do not overlap."""
    if when.dtype.kind in "fiu":
        ax.set_xlabel("time")
    else:
        dates = optional_module("matplotlib.dates", "lmcore.plot")
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(ax.xaxis.get_major_locator()))


def require_type(name: str, value: Any, kind: type, maker: str) -> None:
    """Refuse anything but the result that a picture shows."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be the result of {maker}; got {type(value).__name__}.")
