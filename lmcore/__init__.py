"""Long-memory time-series econometrics on SIMD and threaded C++ kernels."""

import typing as _typing

from ._core import backend as _backend, old_names as _old_names, public as _public

if _typing.TYPE_CHECKING:  # editors look here for the docstrings of what __init__.pyi declares
    from ._names import *  # noqa: F403

# Each name loads on first use, so a program pays only for what it calls. Subpackages load none of
# their own modules in their __init__, or two threads could deadlock in doing so.
__all__ = sorted(_public.HOMES)
__version__: str = _backend.kernels.version

_old_names.register()


def __getattr__(name: str) -> _typing.Any:
    if name not in _public.HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = found = _public.load(name)
    return found


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__} - {"stored"})
