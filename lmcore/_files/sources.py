"""Get at the content of a file: unpack it, and turn Stata's and Parquet's tables into CSV."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import warnings
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, Any

from .._core.optional import optional_module

LARGEST_FILE = 256 << 20
_CHUNK = 1 << 20
_COMPRESSED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00")
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def require_size(size: int, what: str) -> None:
    """Refuse more than the reader should take on."""
    if size > LARGEST_FILE:
        raise ValueError(f"{what} is over {LARGEST_FILE >> 20} MB. Use lmcore from Python for it.")


def content(path: str) -> bytes:
    """Give text or a workbook, from a file or from standard input for "-"."""
    if path == "-":
        data = _whole(sys.stdin.buffer)
    else:
        require_size(os.stat(path).st_size, path)
        with open(path, "rb") as file:
            data = file.read() if os.path.isfile(path) else _whole(file)
    try:
        data = _unpacked(data)
    except _DAMAGE as error:
        what = "no readable xlsx workbook or zip" if data.startswith(b"PK") else "a damaged"
        raise ValueError(f"The file is {what} archive ({error}).") from None
    return _table_as_csv(data) if data.startswith(b"PAR1") or _STATA.match(data) else data


def _whole(stream: IO[bytes]) -> bytes:
    kept = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        require_size(kept.tell() + len(chunk), "The input")
        kept.write(chunk)
    return kept.getvalue()


def _unpacked(data: bytes) -> bytes:
    for signature, opened in _COMPRESSED.items():
        if re.match(signature, data):
            # Measured first, so that a file that is too large takes no memory.
            stream, size = opened(io.BytesIO(data)), 0
            while chunk := stream.read(_CHUNK):
                require_size(size := size + len(chunk), "Unpacked, the file")
            return _whole(opened(io.BytesIO(data)))
    if not data.startswith(b"PK\x03\x04"):
        return data
    archive = zipfile.ZipFile(io.BytesIO(data))
    require_size(sum(entry.file_size for entry in archive.infolist()), "Unpacked, the file")
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        return data  # a workbook
    names = [name for name in archive.namelist() if not re.search(r"/$|(^|/)(\.|__MACOSX)", name)]
    tables = [
        name for name in names if not re.search(r"(?i)readme|metadata|\.(pdf|html?|md)$", name)
    ]
    if len(tables) != 1:
        shown = ", ".join(f"{name!r:.60}" for name in names[:10]) or "nothing"
        raise ValueError(f"The archive holds {shown}. Unpack it, and name one file.")
    return _whole(archive.open(tables[0]))


def _table_as_csv(data: bytes) -> bytes:
    import pandas

    is_parquet = data.startswith(b"PAR1")
    parquet = is_parquet and optional_module("pyarrow.parquet", "A Parquet file")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about labels and formats, which we do not read
            if parquet:
                file = parquet.ParquetFile(io.BytesIO(data))
                groups = map(file.metadata.row_group, range(file.num_row_groups))
                cells = 8 * file.metadata.num_rows * file.metadata.num_columns
                require_size(
                    max(cells, sum(g.total_byte_size for g in groups)), "Unpacked, the file"
                )
                frame = file.read().to_pandas()
            else:
                frame = pandas.read_stata(io.BytesIO(data))
    except Exception as error:  # a damaged file fails in many ways
        kind = "Parquet" if is_parquet else "Stata"
        raise ValueError(f"Cannot read the {kind} file: {error}") from None
    indexed = not isinstance(frame.index, pandas.RangeIndex)
    return bytes(frame.to_csv(index=indexed, lineterminator="\n").encode())
