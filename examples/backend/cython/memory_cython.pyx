# cython: language_level=3, boundscheck=False, wraparound=False
"""Estimates of d in a rolling window, without the GIL."""

import numpy as np

from lmcore cimport cython_api as lm


def rolling_memory(const double[::1] x, size_t window, size_t m):
    """Give the local Whittle estimate for each window; NaN where there is none."""
    cdef double[::1] d = np.empty(max(x.shape[0] - <Py_ssize_t>window + 1, 0))
    cdef lm.Workspace* workspace
    cdef Py_ssize_t start
    cdef int status = lm.workspace_new(window, &workspace)
    with nogil:
        for start in range(d.shape[0]):
            if status < 0:
                break
            status = lm.local_whittle(workspace, &x[start], 1, m, -1, 2.2, &d[start])
        lm.workspace_free(workspace)
    if status < 0:
        raise ValueError(lm.status_text(status).decode())
    return np.asarray(d)
