"""Simulators."""

from .._core.old_names import OLD_MODULES, forwarding

# Stored pickles name functions here.
__getattr__ = forwarding(OLD_MODULES[__name__])
