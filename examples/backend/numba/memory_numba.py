"""The EFB test on simulated series, in parallel: python memory_numba.py."""

import numba
import numpy as np

import lmcore as lm
from lmcore import numba_api as api

CHUNK = 64


@numba.njit(parallel=True, cache=True)
def efb_pvalues(n: int, d: float, chunks: int, key: int, table: api.FixedB) -> np.ndarray:
    """Test the mean of chunks * CHUNK series of FI(d). A failure would show as NaN."""
    pvalues = np.full((chunks, CHUNK), np.nan)
    for chunk in numba.prange(chunks):
        workspace, none = api.workspace_new(n), np.empty(0)
        x, estimate, variance = np.empty((CHUNK, n)), np.empty(CHUNK), np.empty(CHUNK)
        status = api.simulate(workspace, key, chunk * CHUNK, api.STATIONARY, d, none, none, 0, x)
        if status == api.OK:
            api.local_whittle(workspace, x, int(n**0.65), -0.49, 0.49, estimate)
            api.hac_variance(workspace, x, api.BARTLETT, 0.6 * n, False, variance)
            statistic = x.sum(axis=1) / np.sqrt(n * variance)
            api.fixed_b_pvalue(table, statistic, estimate, api.TWO_SIDED, pvalues[chunk])
    return pvalues.ravel()


if __name__ == "__main__":
    found = efb_pvalues(250, 0.3, 100, lm.simulate.key(1), api.fixed_b_new(api.BARTLETT, 0.6, 250))
    print(f"EFB rejects {np.mean(found <= 0.05):.4%}")
