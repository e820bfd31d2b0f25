"""The three interfaces for compiled code, each behind the signatures of the C table."""

import ctypes
import re
from pathlib import Path

import numpy as np

import lmcore as lm

HEADER = re.sub(r"/\*.*?\*/", "", Path(lm.get_include(), "lmcore_api.h").read_text(), flags=re.S)
CONSTANTS = {name: int(value) for name, value in re.findall(r"LMCORE_(\w+) = (-?\d+)", HEADER)}
DECLARATIONS = {
    name: (result.strip(), [" ".join(p.split()[:-1]) for p in parameters.split(",") if p != "void"])
    for result, name, parameters in re.findall(r"([\w *]+?) \(\*(\w+)\)\((.*?)\);", HEADER, re.S)
}
_SCALARS = {
    "int": ctypes.c_int,
    "double": ctypes.c_double,
    "size_t": ctypes.c_size_t,
    "uint64_t": ctypes.c_uint64,
    "const char*": ctypes.c_char_p,
    "void": None,
}


def _capsule_pointer(capsule):
    python = ctypes.pythonapi
    name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", python))
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return prototype(("PyCapsule_GetPointer", python))(capsule, name(capsule))


class Pointers:
    """Calls function pointers without the GIL, with arrays for pointers."""

    def __init__(self, addresses):
        self.exports, self._addresses = set(addresses), addresses

    def __getattr__(self, name):
        result, parameters = DECLARATIONS[name]
        kinds = [_SCALARS.get(kind, ctypes.c_void_p) for kind in (result, *parameters)]
        function = ctypes.CFUNCTYPE(*kinds)(self._addresses[name])
        return lambda *given: function(
            *(value.ctypes.data if isinstance(value, np.ndarray) else value for value in given)
        )

    def make(self, kind, *arguments):
        handle = np.zeros(1, np.uintp)
        status = getattr(self, f"{kind}_new")(*arguments, handle)
        assert (status == 0) == bool(handle[0])
        return int(handle[0]) or None


def c_table():
    start = _capsule_pointer(lm.c_api(1, 0)) + 2 * ctypes.sizeof(ctypes.c_int)
    table = (ctypes.c_void_p * len(DECLARATIONS)).from_address(start)
    return Pointers(dict(zip(DECLARATIONS, table, strict=True)))


def cython_exports():
    from lmcore import cython_api

    capsules = cython_api.__pyx_capi__
    return Pointers({name: _capsule_pointer(capsule) for name, capsule in capsules.items()})


class Numba:
    """numba_api, whose arrays carry their own counts."""

    def __init__(self):
        from lmcore import numba_api

        self._api = numba_api
        functions = {name for name in numba_api.__all__ if name.islower()}
        # Handles free themselves, and text is of no use in compiled code.
        self.exports = functions | {"workspace_free", "fixed_b_free", "status_text"}

    def __getattr__(self, name):
        if name.endswith("_free"):
            return lambda handle: None
        counts = [
            k for k, word in enumerate(self._names(name)) if word in ("count", "size", "p", "q")
        ]
        return lambda *given: getattr(self._api, name)(
            *(
                np.empty(0) if value is None else value
                for k, value in enumerate(given)
                if k not in counts
            )
        )

    def make(self, kind, *arguments):
        try:
            return getattr(self._api, f"{kind}_new")(*arguments)
        except ValueError:
            return None

    @staticmethod
    def _names(name):
        return re.findall(r"(\w+)[,)]", re.search(rf"\(\*{name}\)(\(.*?\));", HEADER, re.S)[1])
