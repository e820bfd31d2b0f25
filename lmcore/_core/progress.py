"""Show how far a long run has come."""

import sys
import time
from typing import Any

from .arguments import boolean

# Seconds before anything is shown, and between updates on a terminal or notebook and in a log.
_QUIET, _REDRAW, _LOG = 2.0, 0.2, 10.0
_BAR = 20


class Progress:
    """A bar on standard error. With ``show=None`` it appears only if the run takes a while."""

    def __init__(self, title: str, total: int, show: Any) -> None:
        """Start the clock; ``show`` is the user's ``progress=``."""
        self._title, self._total, self._done = title, max(total, 1), 0
        self._started, self._shown = time.monotonic(), False
        wait = _QUIET if show is None else 0 if boolean("progress", show) else float("inf")
        self._due = self._started + (wait if sys.stderr else float("inf"))

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            self._draw(last=True)

    def advance(self, steps: int) -> None:
        """Count finished work."""
        self._done += steps
        if time.monotonic() >= self._due:
            self._draw(last=False)

    def _draw(self, last: bool) -> None:
        now = time.monotonic()
        in_place = sys.stderr.isatty() or "ipykernel" in sys.modules
        share, elapsed = self._done / self._total, now - self._started
        line = (
            f"{self._title}: {share:4.0%} in {elapsed:.0f} s [{'#' * round(_BAR * share):<{_BAR}}]"
        )
        left = f" {elapsed / share - elapsed:.0f} s left" if 0 < share < 1 else ""
        line += left.ljust(16 * in_place)
        end = "" if in_place and not last else "\n"
        print("\r" * in_place + line, end=end, file=sys.stderr, flush=True)
        self._due, self._shown = now + (_REDRAW if in_place else _LOG), True
