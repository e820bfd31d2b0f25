"""Multivariate local Whittle by Newton steps from the log-periodogram regressions."""

import numpy as np
from scipy import fft

from references.numba_reference import jit
from references.numpy_reference import Array

TOLERANCE, MOST_STEPS = 1e-4, 30  # the step after one this small is below 1e-7


def start(x: Array, m: int) -> tuple[Array, Array, Array]:
    w, angles = fft.rfft(x)[..., 1 : m + 1].conj(), 2 * np.pi / x.shape[-1] * np.arange(1, m + 1)
    logs = np.log(angles) - np.log(angles).mean()
    d = np.log(w.real**2 + w.imag**2) @ logs / (-2 * logs @ logs)
    return w, logs - 0.5j * (np.pi - angles), d


def with_numpy(x: Array, m: int) -> Array:
    w, z, d = start(x, m)
    q = d.shape[1]
    for _ in range(MOST_STEPS):
        v = w * np.exp(d[..., None] * z)
        # As real arrays, a product of matrices sums Re(a conj b).
        rows = np.concatenate([v, z * v, z * z * v], axis=1).view(float)
        sums = rows @ rows[:, : 2 * q].swapaxes(1, 2)
        inverse, a = np.linalg.inv(sums[:, :q, :q]), sums[:, q : 2 * q, :q]
        pulled = a @ inverse
        hessian = (sums[:, q : 2 * q, q:] - pulled @ a.swapaxes(1, 2)) * inverse
        hessian += np.eye(q) * (sums[:, 2 * q :, :q] @ inverse) - pulled * pulled.swapaxes(1, 2)
        step = np.linalg.solve(hessian, np.diagonal(pulled, 0, 1, 2)[..., None])[..., 0]
        d -= step
        if abs(step).max() < TOLERANCE:
            break
    return d


def with_numba(x: Array, m: int) -> Array:
    return newton(*start(x, m))


@jit
def newton(w: Array, z: Array, d: Array) -> Array:
    count, q, m = w.shape
    rows = np.empty((3 * q, m), np.complex128)
    reals = rows.view(np.float64)
    for i in range(count):
        for _ in range(MOST_STEPS):
            for k in range(q):
                # The phase is linear in the frequency, so it needs no sine in the loop.
                phase, turn = (
                    np.exp(1j * d[i, k] * z[0].imag),
                    np.exp(1j * d[i, k] * (z[1] - z[0]).imag),
                )
                for j in range(m):
                    v = w[i, k, j] * phase * np.exp(d[i, k] * z[j].real)
                    rows[k, j], rows[q + k, j], rows[2 * q + k, j] = v, z[j] * v, z[j] * z[j] * v
                    phase *= turn
            sums = reals @ reals[: 2 * q].T
            inverse, a = np.linalg.inv(sums[:q, :q]), sums[q : 2 * q, :q].copy()
            pulled = a @ inverse
            hessian = (sums[q : 2 * q, q:] - pulled @ a.T) * inverse - pulled * pulled.T
            for k in range(q):
                hessian[k, k] += np.sum(sums[2 * q + k, :q] * inverse[k])
            step = np.linalg.solve(hessian, np.diag(pulled))
            d[i] -= step
            if np.abs(step).max() < TOLERANCE:
                break
    return d
