"""Monte Carlo studies, on threads or on a cluster, with the same numbers on both."""

from ._montecarlo.result import MonteCarloResult, load
from ._montecarlo.run import run

__all__ = ["MonteCarloResult", "load", "run"]
