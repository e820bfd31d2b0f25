"""Private modules that stored pickles name, and that are no longer there."""

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

# Each with the public module that has its names. A module needs a row only if it moves, and only if
# a pickle in tests/reference names it.
OLD_MODULES = {
    "lmcore._backend": "lmcore",
    "lmcore._batch": "lmcore.stored",
    "lmcore._compare": "lmcore",
    "lmcore._dm_test": "lmcore",
    "lmcore._estimate_mean": "lmcore",
    "lmcore._fixed_b": "lmcore",
    "lmcore._fixed_b.calibrated": "lmcore.stored",
    "lmcore._fixed_b.distribution": "lmcore",
    "lmcore._forecast_pairs": "lmcore.simulate",
    "lmcore._forecast_scenarios": "lmcore.simulate",
    "lmcore._fracdiff": "lmcore",
    "lmcore._mean_test": "lmcore",
    "lmcore._null": "lmcore.stored",
    "lmcore._processes": "lmcore.simulate",
    "lmcore._replications": "lmcore.simulate",
    "lmcore._simulate": "lmcore.simulate",
    "lmcore._spectral": "lmcore",
    "lmcore._transmission": "lmcore",
    "lmcore._variance": "lmcore",
}
# These names belong to packages, which forward by themselves.
_IN_USE = ("lmcore._simulate", "lmcore._spectral")


def forwarding(home: str) -> Callable[[str], Any]:
    """Return a module's ``__getattr__`` that looks in a public module."""

    def look_up(name: str) -> Any:
        # Tools that walk sys.modules ask for private names, and must not set off imports.
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(import_module(home), name)

    return look_up


def register() -> None:
    """Let pickle import the old modules. It imports lmcore first, and then finds them loaded."""
    for name in OLD_MODULES.keys() - _IN_USE:
        module = sys.modules[name] = ModuleType(name)
        vars(module)["__getattr__"] = forwarding(OLD_MODULES[name])
