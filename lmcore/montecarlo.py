"""Monte Carlo studies, on threads or on a cluster, with the same numbers on both."""

from ._montecarlo.compiled import CompiledStatistic, compiled
from ._montecarlo.folders import load, merge
from ._montecarlo.result import MonteCarloResult
from ._montecarlo.run import run

__all__ = ["CompiledStatistic", "MonteCarloResult", "compiled", "load", "merge", "run"]
