"""Read a file as text."""

import codecs
import sys

LARGEST_FILE = 256 << 20

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or an archive",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\x1f\x8b": "compressed",
}


def read_text(path: str, encoding: str | None) -> str:
    """Decode a file, or standard input for "-"."""
    if path == "-":
        data = sys.stdin.buffer.read(LARGEST_FILE + 1)
    else:
        with open(path, "rb") as file:
            data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise ValueError(f"{path} is over {LARGEST_FILE >> 20} MB. Use lmcore.compare from Python.")
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise ValueError(f"{path} is {kind}, not text. Save it as CSV.")
    try:
        return data.decode(encoding or _detect(data)).lstrip("\ufeff").rstrip("\x1a")
    except LookupError:
        raise ValueError(f"--encoding {encoding} is not a known text encoding.") from None
    except UnicodeError as error:
        raise ValueError(f"Cannot decode {path} ({error}). Name its --encoding.") from None


def _detect(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:1000]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Numbers read the same in every code page. A wrong guess can only garble a column's name,
        # which is then not found.
        return "cp1252"
    return "utf-8"
