"""The parser of lmcore_api.h, and the files that are written from it."""

from pathlib import Path

import pytest
from write_interfaces import ROOT, files

import lmcore as lm
from lmcore._capi.header import parse

pytestmark = pytest.mark.once
TEXT = Path(lm.get_include(), "lmcore_api.h").read_text()


def extended(constant="", function=""):
    text = TEXT.replace("LMCORE_FGN = 2", f"LMCORE_FGN = 2, {constant}")
    return parse(text.replace("} lmcore_api;", f"{function}\n}} lmcore_api;"))


def test_the_written_files_are_current():
    for path, text in files(parse(TEXT)).items():
        assert (ROOT / path).read_text() == text, "run python tools/write_interfaces.py"


def test_an_addition_reaches_every_file():
    function = "double (*share)(\n const lmcore_fixed_b* table, // a; b\n int k);"
    pxd, pyx, stub = files(extended("LMCORE_NEW = -7", function)).values()
    assert "    FGN = 2\n    NEW = -7\n" in pxd
    assert pxd.endswith("cdef double share(const FixedB* table, int k) noexcept nogil\n")
    assert pyx.endswith("    return api.share(<const lmcore_fixed_b*>table, k)\n")
    assert "\nNEW: int\n" in stub


@pytest.mark.parametrize(
    "addition",
    [
        {"constant": "LMCORE_NEW"},
        {"constant": "LMCORE_NEW = 1 << 2"},
        {"constant": "LMCORE_NEW = 010"},
        {"function": "int flags;"},
        {"function": "int (*unnamed)(size_t);"},
        {"function": "int (*each)(void (*visit)(int k));"},
    ],
)
def test_what_the_parser_cannot_read_is_refused(addition):
    with pytest.raises(ValueError, match="not of the form"):
        extended(**addition)
