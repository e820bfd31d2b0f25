"""Read the middle of a large file with pandas, once its two ends have shown how.

Anything but plain rows there sends the whole file the careful way, which can say what is wrong.
"""

import csv
import io
from typing import NamedTuple

import numpy as np

from .body import Body
from .header import Sheet
from .numbers import MISSING

# The bytes at each end that go the careful way, and those of one piece of the middle.
END, _PIECE = 1 << 14, 1 << 22
_MARKS = [spelled for mark in MISSING for spelled in (mark, mark.upper(), mark.title())] + ["NaN"]


class Irregular(Exception):
    """The middle is not like the ends."""


class Middle(NamedTuple):
    """Whole lines of a file."""

    data: bytes
    start: int
    stop: int

    @classmethod
    def of(cls, data: bytes) -> "Middle | None":
        """Cut a file that is large, and has one byte for a line break."""
        if len(data) < 32 * END or b"\x00" in data[:END]:
            return None
        reach = max(END, 200 * (data.find(b"\n", END) - data.rfind(b"\n", 0, END)))
        start, stop = data.find(b"\n", reach) + 1, data.rfind(b"\n", 0, -reach) + 1
        return cls(data, start, stop) if 0 < start < stop else None

    @property
    def ends(self) -> bytes:
        """The file without it."""
        return self.data[: self.start] + self.data[self.stop :]

    @property
    def lines_before(self) -> int:
        """The lines above it."""
        return self.data.count(b"\n", 0, self.start)

    def body(
        self, sheet: Sheet, width: int, decimal: str, texts: list[int], codes: set[str]
    ) -> Body:
        """Read it, or raise Irregular."""
        import pandas

        delimiter, pieces, start = sheet.layout.delimiter, [], self.start
        while start < self.stop:
            stop = min(self.data.find(b"\n", start + _PIECE) + 1 or self.stop, self.stop)
            piece, start = self.data[start:stop], stop
            try:
                frame = pandas.read_csv(
                    io.BytesIO(piece),
                    sep=delimiter,
                    header=None,
                    decimal=decimal,
                    dtype=dict.fromkeys(texts, object) | dict.fromkeys(sheet.positions, float),
                    usecols=[*sheet.positions, *texts],
                    na_values=dict.fromkeys(sheet.positions, (*_MARKS, *codes)),
                    keep_default_na=False,
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    low_memory=False,
                )
            except (ValueError, csv.Error):
                raise Irregular from None
            values = frame[sheet.positions].to_numpy()
            if (
                len(frame) != piece.count(b"\n")
                or np.isinf(values).any()
                or not _has_width(piece, delimiter, width)
            ):
                raise Irregular
            pieces.append((values, {k: frame[k].to_numpy(object) for k in texts}))
        values = np.concatenate([values for values, _ in pieces])
        columns = {k: np.concatenate([own[k] for _, own in pieces]) for k in texts}
        return Body(values, self.lines_before + 1 + np.arange(len(values)), columns)


def _has_width(piece: bytes, delimiter: str, width: int) -> bool:
    """Tell whether every line has so many fields, and none is a comment."""
    if not delimiter.isascii() or piece.startswith(b"#") or b"\n#" in piece:
        return False
    marks = np.frombuffer(piece, np.uint8)
    splits = marks == ord(delimiter)
    if delimiter == " ":  # a run of spaces is one delimiter, and none at the start of a line
        splits[0] = False
        splits[1:] &= (marks[:-1] != ord(" ")) & (marks[:-1] != ord("\n"))
    if b'"' in piece:
        splits &= ~np.logical_xor.accumulate(marks == ord('"'))
    before = np.searchsorted(np.flatnonzero(splits), np.flatnonzero(marks == ord("\n")))
    return bool((np.diff(before, prepend=0) == width - 1).all())
