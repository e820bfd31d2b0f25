"""Compiled callers of a release keep working. Nothing here uses lmcore's parser of the header.

The constants are held by tests/package/test_released.py, through numba's.
"""

import re
from pathlib import Path

import pytest
from interfaces import DECLARATIONS

import lmcore as lm

pytestmark = pytest.mark.once
LINES = Path(__file__).with_name("released_table.txt").read_text().splitlines()
RELEASED = {
    name: (result, re.findall(r"(\w[\w *]*) \w+", parameters))
    for result, name, parameters in (
        re.match(r"(.+?) (\w+)\((.*)\)", row).groups() for row in LINES
    )
}


def test_the_c_table_only_grows_at_its_end():
    assert list(DECLARATIONS.items())[: len(RELEASED)] == list(RELEASED.items())


def test_cython_keeps_its_declarations():
    declared = "".join(Path(lm.__file__).with_name("cython_api.pxd").read_text().split())
    for line in LINES:
        own = line.replace("lmcore_workspace", "Workspace").replace("lmcore_fixed_b", "FixedB")
        assert f"cdef {own} noexcept nogil".replace(" ", "") in declared, line


def test_numba_keeps_the_symbols_and_types_that_its_caches_hold():
    from numba import types

    from lmcore._capi.numba_bridge import functions

    others = {"int": "intc", "double": "float64", "uint64_t": "uint64", "void": "void"}
    for name, (result, parameters) in RELEASED.items():
        kinds = [getattr(types, others.get(kind, "uintp")) for kind in (result, *parameters)]
        function = getattr(functions, name)
        assert (function.symbol, function.sig) == (f"lmcore_1_{name}", kinds[0](*kinds[1:]))
