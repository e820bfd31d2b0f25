"""Describe this installation."""

import platform
from argparse import Namespace
from importlib import metadata

from .. import build_info, get_include
from .._core.machine import worker_count
from .output import Output

_PACKAGES = (
    "numpy",
    "scipy",
    "pandas",
    "matplotlib",
    "numba",
    "distributed",
    "openpyxl",
    "pyarrow",
)


def run_info(options: Namespace) -> Output:
    """Give what a bug report needs."""
    data = build_info() | {
        "processors": worker_count(-1),
        "python": platform.python_version(),
        "platform": platform.platform(),
        "include": get_include(),
        **{name: _version(name) for name in _PACKAGES},
    }
    shown = data | {"available": ", ".join(build_info()["available"])}
    lines = (f"{name:<12}{value or 'not installed'}" for name, value in shown.items())
    return Output("\n".join(lines), data)


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
