"""The realized measures of one day, straight from their formulas."""

import numpy as np
from scipy import special


def by_formula(r, c=3.0, local_c=3.0, reach=25):
    """Give RV, BPV, TBPV and C-Tz."""
    n, size = len(r), abs(r)
    distance = abs(np.subtract.outer(np.arange(n), np.arange(n)))
    kernel = np.exp(-((distance / reach) ** 2) / 2) * (distance >= 2) * (distance <= reach)
    kept = np.ones(n, bool)
    for _ in range(100):
        weights = kernel @ kept
        local = np.divide(kernel @ (kept * r**2), weights, np.full(n, np.inf), where=weights > 0)
        if np.array_equal(kept, kept := r**2 <= local_c**2 * local):
            break
    small = r**2 <= c**2 * local

    def corrected(p):
        tail = special.gammaincc((p + 1) / 2, c**2 / 2) * special.gamma((p + 1) / 2)
        factor = (2 / c**2) ** (p / 2) * tail / (2 * np.sqrt(np.pi) * special.ndtr(-c))
        return np.where(small, size**p, factor * (c**2 * local) ** (p / 2))

    def bipower(x):
        return np.pi / 2 * x[1:] @ x[:-1]

    z, integrated = corrected(4 / 3), bipower(corrected(1))
    quarticity = n * np.sum(z[2:] * z[1:-1] * z[:-2]) / 0.830860925**3
    spread = np.sqrt((np.pi**2 / 4 + np.pi - 5) * max(1, quarticity / integrated**2) / n)
    return r @ r, bipower(size), bipower(size * small), (1 - integrated / (r @ r)) / spread
