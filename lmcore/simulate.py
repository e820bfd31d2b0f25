"""Simulate long-memory processes, and give their theoretical autocovariances.

Replication i depends on the seed and on i alone: not on ``size`` or ``workers``, and on the
instruction set only through rounding.
"""

from ._processes import heteroskedastic, locally_stationary, random_coefficient, spurious, step
from ._simulate import arfima, arfima_autocovariance, fgn, fgn_autocovariance

__all__ = [
    "arfima",
    "arfima_autocovariance",
    "fgn",
    "fgn_autocovariance",
    "heteroskedastic",
    "locally_stationary",
    "random_coefficient",
    "spurious",
    "step",
]
