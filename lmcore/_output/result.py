"""What all result objects share."""

from dataclasses import fields
from enum import Enum
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._core.public import public_in
from .._core.types import PerSeries

_Kind = TypeVar("_Kind")
_new, _set = object.__new__, object.__setattr__


@public_in("lmcore")
class ConfidenceInterval(NamedTuple):
    """The two ends of a confidence interval.

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> interval = lm.local_whittle(x).confidence_interval()
    >>> interval.low < 0.3 < interval.high
    True
    """

    low: PerSeries
    high: PerSeries


def brief(value: Any) -> str:
    """Show a field on one line."""
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {brief(item)}" for key, item in value.items()) + "}"
    if hasattr(value, "_asdict"):
        return brief(value._asdict())
    if not isinstance(value, tuple) and np.ndim(value):
        text = np.array2string(np.asarray(value), precision=4, threshold=6, edgeitems=2)
        return " ".join(text.split())
    return value.name if isinstance(value, Enum) else repr(value)


def text_table(rows: list[list[str]]) -> str:
    """Align cells to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def assembled(kind: type[_Kind], values: dict[str, Any]) -> _Kind:
    """Make a result that owns these fields. A frozen dataclass would set them one by one."""
    result = _new(kind)
    _set(result, "__dict__", values)
    return result


class Result:
    """Base of the frozen dataclasses that functions return."""

    def __repr__(self) -> str:
        shown = (field.name for field in fields(self) if field.repr)  # type: ignore[arg-type]
        parts = ", ".join(f"{name}={brief(getattr(self, name))}" for name in shown)
        return f"{type(self).__name__}({parts})"
