"""The public names: where each is defined, and the module by which users know it."""

import os
import re
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

_Named = TypeVar("_Named")

PACKAGE_FOLDER = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


def _homes() -> dict[str, str]:
    with open(os.path.join(PACKAGE_FOLDER, "_names.py"), encoding="utf-8") as table:
        imports = re.findall(r"^from \.([\w.]*) import (\([^)]*\)|.*)", table.read(), re.MULTILINE)
    return {name: home for home, names in imports for name in re.findall(r"as (\w+)", names)}


# The private module of each name of lmcore; empty for a name that is itself a module.
HOMES = _homes()


def load(name: str) -> Any:
    """Return what lmcore has under a public name."""
    module = import_module(f"lmcore.{HOMES[name] or name}")
    return getattr(module, name) if HOMES[name] else module


def public_in(module: str) -> Callable[[_Named], _Named]:
    """Have pickles name that module for a class or function, so that private ones can move."""

    def rehome(named: _Named) -> _Named:
        named.__module__ = module
        return named

    return rehome
