"""Several series at once: their memory, whether it is equal, and fractional cointegration."""

from ._multivariate.cointegration import (
    CointegratingVector,
    CointegrationRank,
    cointegrating_vector,
    cointegration_rank,
)
from ._multivariate.equal_memory import equal_memory_test
from ._multivariate.no_cointegration import no_cointegration_test
from ._multivariate.report import CommonMemory, common_memory
from ._multivariate.spectra import Coherence, CrossSpectrum, coherence, cross_periodogram
from ._multivariate.whittle import SystemEstimate, SystemTestResult, local_whittle, mlws_test

__all__ = [
    "Coherence",
    "CointegratingVector",
    "CointegrationRank",
    "CommonMemory",
    "CrossSpectrum",
    "SystemEstimate",
    "SystemTestResult",
    "coherence",
    "cointegrating_vector",
    "cointegration_rank",
    "common_memory",
    "cross_periodogram",
    "equal_memory_test",
    "local_whittle",
    "mlws_test",
    "no_cointegration_test",
]
