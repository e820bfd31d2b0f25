"""Give a class the module by which users know it."""

from collections.abc import Callable
from typing import TypeVar

_Class = TypeVar("_Class", bound=type)


def public_in(module: str) -> Callable[[_Class], _Class]:
    """Have pickles and tracebacks name that module, so that private ones are free to move."""

    def rehome(cls: _Class) -> _Class:
        cls.__module__ = module
        return cls

    return rehome
