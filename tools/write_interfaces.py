"""Write the Cython interface and the stub of numba's constants from lmcore_api.h.

The files are committed, because Cython and type checkers read an editable installation from the
source. tests/capi/test_header.py fails if they are stale.
"""

import runpy
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
WIDTH = 100
NOTICE = "# Written by tools/write_interfaces.py from lmcore_api.h. Do not edit.\n"
PXD = """\
# lmcore's kernels for Cython: `from lmcore cimport cython_api`.
# include/lmcore_api.h describes each function. Names here lack its prefix.

from libc.stdint cimport uint64_t

# Handles, only ever held by pointer. Without a member, Cython would not declare them to C.
{handles}
{enums}
{functions}"""
PYX = '''\
# cython: language_level=3
"""lmcore's kernels for Cython. This module is for ``cimport``, and has no Python functions."""

cdef extern from "lmcore.h":
{handles}
    ctypedef struct lmcore_api:
{table}
    const lmcore_api* lmcore_import() except NULL


cdef const lmcore_api* api = lmcore_import()
{functions}'''


def _call(start: str, items: Iterable[str], end: str = "", indent: str = "") -> str:
    """Give ``start(items)end``, broken between the items if it is too long for a line."""
    listed = ", ".join(item.replace(" ", "~") for item in items)
    if len(f"{indent}{start}({listed}){end}") > WIDTH:
        lines = textwrap.wrap(listed, WIDTH - len(indent) - 4)
        listed = "".join(f"\n{indent}    {line}" for line in lines) + f"\n{indent}"
    return f"{indent}{start}({listed.replace('~', ' ')}){end}\n"


def _own(kind: str) -> str:
    """Give Cython's name of a C type. Compiled extensions check it when they are imported."""
    qualifier, _, handle = kind.partition("lmcore_")
    return qualifier + handle.title().replace("_", "")


def _declaration(name: str, function: Any, end: str = "") -> str:
    parameters = (f"{_own(kind)} {own}" for own, kind in function.parameters.items())
    return _call(f"cdef {_own(function.result)} {name}", parameters, f" noexcept nogil{end}")


def _member(name: str, function: Any) -> str:
    parameters = (f"{kind} {own}" for own, kind in function.parameters.items())
    return _call(f"{function.result} (*{name})", parameters, " noexcept nogil", " " * 8)


def _definition(name: str, function: Any) -> str:
    arguments = (
        own if _own(kind) == kind else f"<{kind}>{own}" for own, kind in function.parameters.items()
    )
    start = f"api.{name}" if function.result == "void" else f"return api.{name}"
    return "\n\n" + _declaration(name, function, ":") + _call(start, arguments, indent=" " * 4)


def files(header: Any) -> dict[str, str]:
    """Give the text of each file, by its path."""
    handles, functions = [f"lmcore_{name}" for name in header.handles], header.functions.items()
    pxd = PXD.format(
        handles="\n".join(f"cdef struct {_own(name)}:\n    char _opaque\n" for name in handles),
        enums="\n".join(
            "cdef enum:\n" + "".join(f"    {name} = {value}\n" for name, value in enum.items())
            for enum in header.enums
        ),
        functions="".join(_declaration(*item) for item in functions),
    )
    pyx = PYX.format(
        handles="".join(f"    ctypedef struct {name}\n" for name in handles),
        table="".join(_member(*item) for item in functions),
        functions="".join(_definition(*item) for item in functions),
    )
    stub = "".join(f"{name}: int\n" for enum in header.enums for name in enum)
    return {
        "lmcore/cython_api.pxd": NOTICE + pxd,
        "src/cython_api.pyx": NOTICE + pyx,
        "lmcore/_capi/constants.pyi": NOTICE + stub,
    }


if __name__ == "__main__":
    # Importing lmcore would build it, from the stale files.
    parser = runpy.run_path(str(ROOT / "lmcore" / "_capi" / "header.py"))
    for path, text in files(parser["HEADER"]).items():
        (ROOT / path).write_text(text, "utf-8", newline="\n")
