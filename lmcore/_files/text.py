"""Decode a file."""

import codecs

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "a workbook in the old format, or one with a password",
    b"%PDF-": "a PDF",
    b"$FL2": "from SPSS",
    b"RDX": "from R",
    b"\x89HDF": "in the HDF5 format",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
    b"7z\xbc\xaf": "a 7z archive",
}


def decoded(data: bytes, encoding: str | None) -> str:
    """Give the text of a file."""
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise ValueError(f"The file is {kind}. Save it as CSV or xlsx.")
    try:
        text = data.decode(encoding) if encoding else _guessed(data)
    except LookupError:
        raise ValueError(f"--encoding {encoding} is not a known text encoding.") from None
    except UnicodeError as error:
        raise ValueError(f"Cannot decode the file ({error}). Name its --encoding.") from None
    return text.lstrip("\ufeff").rstrip("\x1a\x00")


def _guessed(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    head = data[:1000]
    if head.count(0) > len(head) // 4:
        return data.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Numbers read the same in every code page. A wrong guess can only garble a column's name,
        # which is then not found.
        return data.decode("cp1252", errors="replace")
