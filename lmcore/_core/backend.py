"""Choose and load the compiled kernels."""

import os
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from .public import PACKAGE_FOLDER, public_in


def load(instruction_set: str) -> Any:
    """Return the extension module of one instruction set."""
    return import_module(f"lmcore._kernels_{instruction_set}")


def _is_built(instruction_set: str) -> bool:
    return find_spec(f"lmcore._kernels_{instruction_set}") is not None


def _available() -> tuple[str, ...]:
    """List the instruction sets that are built and that this CPU runs, the fastest last."""
    if not _is_built("baseline"):
        raise ImportError(
            f"lmcore was imported from {PACKAGE_FOLDER}, a source checkout without its "
            "compiled kernels. Use .venv/bin/python, which `./dev demo` sets up. Or install it "
            "with `pip install .`, and start Python in another folder, or as `python -P`, so that "
            "the source does not hide the installed package."
        )
    on_cpu = load("baseline").cpu_instruction_sets()
    if "avx2" in on_cpu:
        on_cpu.insert(1, "wide")  # a test build: the lanes of AVX-512 in AVX2 instructions
    return tuple(filter(_is_built, on_cpu))


AVAILABLE = _available()
instruction_set = os.environ.get("LMCORE_SIMD", "").strip().lower() or AVAILABLE[-1]
if instruction_set not in AVAILABLE:
    raise ImportError(
        f"LMCORE_SIMD={instruction_set} is not available on this machine. "
        f"Unset it, or choose one of {', '.join(AVAILABLE)}."
    )
if TYPE_CHECKING:
    from .. import _kernels_baseline

    kernels = _kernels_baseline
else:
    kernels = load(instruction_set)


@public_in("lmcore")
def build_info() -> dict[str, Any]:
    """Describe the compiled kernels in use.

    The fastest instruction set is chosen at import, unless the environment variable
    ``LMCORE_SIMD`` names another.

    Returns
    -------
    dict
        ``version``; ``simd``, the instruction set in use; ``lanes``, its doubles per vector;
        ``available``, the sets that this machine can run; and ``compiler``.

    Examples
    --------
    >>> lm.build_info()["lanes"] in (2, 4, 8)
    True
    """
    return {
        "version": kernels.version,
        "simd": instruction_set,
        "lanes": kernels.lanes,
        "available": AVAILABLE,
        "compiler": kernels.compiler,
    }


@public_in("lmcore")
def get_include() -> str:
    """Give the folder of ``lmcore.h``, for building C and C++ extensions that call lmcore.

    Returns
    -------
    str

    Examples
    --------
    >>> from pathlib import Path
    >>> Path(lm.get_include(), "lmcore.h").exists()
    True
    """
    return os.path.join(PACKAGE_FOLDER, "include")


@public_in("lmcore")
def c_api(major: int, minor: int = 0) -> Any:
    """Give the table of functions for compiled code, as ``lmcore_import()`` in ``lmcore.h`` does.

    Parameters
    ----------
    major, minor : int
        The version of the interface that the caller was built for.

    Returns
    -------
    PyCapsule
        Named "lmcore.c_api", with a pointer to an ``lmcore_api``.

    Raises
    ------
    ImportError
        If this lmcore cannot serve that version.

    Examples
    --------
    >>> type(lm.c_api(1, 1)).__name__
    'PyCapsule'
    """
    own_major, own_minor = kernels.c_api_version
    if major != own_major or minor > own_minor:
        newer = (major, minor) > (own_major, own_minor)
        raise ImportError(
            f"An extension was built for version {major}.{minor} of lmcore's C interface, but "
            f"lmcore {kernels.version} has {own_major}.{own_minor}. "
            f"{'Upgrade lmcore, or rebuild' if newer else 'Rebuild'} the extension."
        )
    return kernels.c_api
