"""What a command produces, and how it reaches the user."""

import json
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core.optional import optional_module


class Output(NamedTuple):
    """The same result as text, as data and as a picture."""

    text: str
    data: dict[str, Any]
    draw: Callable[[Any], None] | None = None  # on a matplotlib figure


def tell(message: str) -> None:
    """Write a note, a warning or an error."""
    print(f"lmcore: {message}", file=sys.stderr)


def as_json(data: Any) -> str:
    """Give strict JSON, with null for numbers that are not finite."""
    return json.dumps(_plain(data), indent=2, allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def blank_figure(path: Path) -> Any:
    """Make a figure, and find out before any work whether it can be saved."""
    figure = optional_module("matplotlib.figure", "--plot").Figure(layout="constrained")
    formats = figure.canvas.get_supported_filetypes()
    if path.suffix[1:].lower() not in formats:
        raise ValueError(f"--plot {path} must end in one of .{', .'.join(formats)}.")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"--plot {path}: there is no folder {path.parent}.")
    return figure
