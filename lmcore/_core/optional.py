"""Packages that only some features need."""

from importlib import import_module
from typing import Any

_EXTRAS = {"matplotlib": "plot", "numba": "numba", "pandas": "pandas", "pyarrow": "parquet"}


def optional_module(name: str, feature: str) -> Any:
    """Import a module, or say how to install it."""
    package = name.partition(".")[0]
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != package:
            raise
        raise ImportError(
            f"{feature} needs {package}. Install it, or lmcore with the extra: "
            f"lmcore-ts[{_EXTRAS[package]}]."
        ) from None
