"""The LM tests, straight from their formulas."""

import numpy as np
from scipy.signal import lfilter

import lmcore as lm


def harmonic(u, skipped=0):
    """The sum of u[t - j] / (j - skipped) over j > skipped."""
    return np.convolve(u, np.r_[np.zeros(skipped + 1), 1 / np.arange(1, len(u))])[: len(u)]


def lags(u, p):
    return np.array([np.r_[np.zeros(k), u[:-k]] for k in range(1, p + 1)]).reshape(p, len(u)).T


def least_squares(y, x):
    slopes = np.linalg.lstsq(x, y, rcond=None)[0] if x.size else np.empty(0)
    return slopes, y - x @ slopes


def robust(u, s=8, kernel="qs"):
    q = int(s * (len(u) / 100) ** 0.25)
    terms = (u * harmonic(u, q))[q + 1 :]
    return terms.sum() / np.sqrt(len(u) * lm.long_run_variance(terms, kernel).variance)


def tanaka(u, p=0):
    slopes, e = least_squares(u[p:], lags(u, p)[p:])
    bounded = np.clip(slopes, -1 + 1e-12, 1 - 1e-12)
    variance = np.pi**2 / 6 - sum((1 - a**2) / a**2 * np.log(1 - a) ** 2 for a in bounded)
    return np.sqrt(len(e) / variance) * (e @ harmonic(e)) / (e @ e)


def breitung_hassler(u, p=0):
    e = least_squares(u[p:], lags(u, p)[p:])[1]
    x = np.column_stack([harmonic(e), lags(u, p)[p:]])[1:]
    slopes, left = least_squares(e[1:], x)
    return slopes[0] ** 2 / (np.mean(left**2) * np.linalg.inv(x.T @ x)[0, 0])


def hcl(u, c=1):
    n = len(u)
    k, most, gamma = (
        int(np.sqrt(c * n)),
        int(2 / 3 * n**0.48),
        np.correlate(u, u, "full")[n - 1 :] / n,
    )
    span = np.arange(-most, most + 1)
    weights = [np.mean(1 / np.arange(1, abs(j) + 1)) if j else np.pi**2 / 6 for j in span]
    variance = weights @ gamma[abs(span[:, None] + span)] @ gamma[abs(span)]
    return np.sqrt((n - k) / variance) * gamma[k:] @ (1 / np.arange(1, n - k + 1))


def augmented(u, p=None):
    p = int(4 * (len(u) / 100) ** 0.25) if p is None else p
    x = np.column_stack([harmonic(u), lags(u, p)])[max(p, 1) :]
    slopes, left = least_squares(u[max(p, 1) :], x)
    return slopes[0] / np.linalg.norm(np.linalg.pinv(x)[0] * left)


def score(u, ar, ma):
    e = lfilter(np.r_[1, -ar], np.r_[1, ma], u)
    divided = [lfilter([1], np.r_[1, ma], series) for series in (u, e)]
    z = np.column_stack([lags(divided[0], len(ar)), lags(divided[1], len(ma))])
    h = least_squares(harmonic(e), z)[1]
    return e @ h / np.sqrt(h @ h * np.mean(e**2))


CASES = [
    ("robust", robust, {}),
    ("robust", robust, {"s": 4, "kernel": "bartlett"}),
    *(("tanaka", tanaka, {"p": p}) for p in (0, 1)),
    *(("breitung-hassler", breitung_hassler, {"p": p}) for p in (0, 1, 3)),
    *(("hcl", hcl, {"c": c}) for c in (1, 0.3)),
    *(("augmented", augmented, {"p": p}) for p in (None, 0, 2)),
]
