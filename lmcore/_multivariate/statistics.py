"""The statistics of the tests of no cointegration. Large values reject."""

import math

import numpy as np

from .._core import backend
from .._core.types import Floats
from .systems import correlation_of
from .transforms import (
    centred,
    differenced,
    eigen,
    errors_of,
    fourier,
    frequencies,
    memory,
    narrow_band,
    products,
    solved,
)
from .whittle import SystemFit

# The formulas were checked against the R package LongMemoryTS 0.1.0, not against the articles, so
# each names its function there in place of an equation. docs/coming-from.md lists the differences.

# Nielsen (2010) compares the series with its integral of this order.
_INTEGRAL = 0.1
_BOUNDS = (-0.5, 2.2)


def chen_hurvich(z: Floats, m: int, averaged: int, tapered: bool, workers: int) -> Floats:
    """Compare the d of the combinations with the most and the least power at low frequencies."""
    # Chen and Hurvich (2006); FCI_CH06. The tapered form has no outside check.
    w = fourier(np.diff(z) if tapered else z, averaged + tapered, workers)
    vectors = eigen(products((w[..., :-1] - w[..., 1:]) if tapered else w).real)[1]
    ends = np.einsum("sae,sat->set", vectors[..., [-1, 0]], centred(z))
    kernels, taper = backend.kernels, "shifted-hc" if tapered else "none"
    method = kernels.local_whittle_method(z.shape[2], [m], _BOUNDS, taper)
    d = kernels.estimator_kernel(method)(kernels.array_source(ends), False, workers)["d"].reshape(
        -1, 2
    )
    return np.asarray(math.sqrt(m) * (d[:, 0] - d[:, 1]))


def robinson(z: Floats, m: int, kind: str, workers: int) -> Floats:
    """Compare the univariate estimates of d with one Newton step towards the multivariate one."""
    # Robinson (2008, Journal of Econometrics); FCI_R08.
    d, logs = memory(z, m, workers), np.log(frequencies(z.shape[2], m))
    if kind != "unequal":
        d = d.mean(axis=1, keepdims=True)
    v = fourier(z, m, workers) * np.exp(d[..., None] * logs)
    g, h = (
        x.real if kind == "real" else x
        for x in (products(v), products(v * (logs - logs.mean()), v))
    )
    score = np.trace(solved(g, h), axis1=1, axis2=2).real
    return np.asarray(
        m * score**2 / (np.sum(abs(correlation_of(g)) ** 2, axis=(1, 2)) - z.shape[1])
    )


def souza(z: Floats, d: Floats, m: int, reach: int, workers: int) -> Floats:
    """Regress the log determinant of the smoothed periodogram, whose slope is the fall in d."""
    # Souza, Reisen, Franco and Bondon (2018); FCI_SRFB18.
    from scipy.special import polygamma

    centres = np.r_[np.arange(reach + 1, m, 2 * reach + 1), m]
    w = fourier(differenced(centred(z), d, workers), m + reach, workers)
    a, b = w[..., centres[:, None] + np.arange(-reach - 1, reach)].swapaxes(0, 1)
    determinants = (
        np.sum(abs(a) ** 2, axis=2) * np.sum(abs(b) ** 2, axis=2)
        - abs(np.sum(a * b.conj(), axis=2)) ** 2
    )
    regressor = centred(np.log(2 - 2 * np.cos(2 * np.pi * centres / z.shape[2])))
    variance = np.sum(regressor**2) * polygamma(1, [2 * reach, 2 * reach + 1]).sum()
    return np.asarray(np.sum(np.log(determinants) * regressor, axis=1) / math.sqrt(variance))


def wang(z: Floats, m: int, from_first: bool, workers: int) -> Floats:
    """Sum the regressor, differenced by the d of the error. Cointegration leaves memory."""
    # Wang, Wang and Chan (2015); FCI_WWC15.
    w = fourier(z, m, workers)
    d_error = memory(errors_of(z, narrow_band(w[:, 0], w[:, 1:])), m, workers, "exact")
    d = memory(z[:, 1], m, workers, "exact", mean="init")
    x = z[:, 1, 1:] - z[:, 1, :1] if from_first else z[:, 1]
    n, noise = x.shape[1], differenced(x, d, workers)
    power = noise.sum(axis=1) ** 2 + 4 * np.pi * n * np.sum(
        abs(fourier(noise, m, workers)) ** 2, axis=1
    )
    return np.asarray(differenced(x, d_error, workers).sum(axis=1) / np.sqrt(power / (2 * m + 1)))


def nielsen(z: Floats, demean: bool, workers: int) -> Floats:
    """Sum the ratios of the series' variance to that of its integral."""
    # Nielsen (2010); FCI_N10.
    x = centred(z) if demean else z
    a, b = (np.einsum("sat,sbt->sab", y, y) for y in (x, differenced(x, -_INTEGRAL, workers)))
    return np.asarray(z.shape[2] ** (2 * _INTEGRAL) * np.trace(solved(b, a), axis1=1, axis2=2))


def marmol_velasco(z: Floats, m: int, m_beta: int, trend: bool, workers: int) -> Floats:
    """Compare least squares with an estimate of beta that holds only without cointegration."""
    # Marmol and Velasco (2004); FCI_MV04.
    n, x, steps = z.shape[2], centred(z), np.diff(z)
    w, time = fourier(x[:, 1:], m, workers), centred(np.arange(float(n)))
    if trend:
        line = fourier(time, m)
        x -= np.sum(x * time, axis=2, keepdims=True) / np.sum(time**2) * time
        w -= np.sum(w * line.conj(), axis=2, keepdims=True).real / np.sum(abs(line) ** 2) * line
    moments = np.einsum("sat,sbt->sab", x[:, 1:], x)
    beta = solved(moments[..., 1:], moments[..., :1])[..., 0]
    errors = errors_of(x, beta)
    of_steps = (
        SystemFit.of(steps[:, 1:], m, workers).parameters.mean(axis=1),
        memory(np.diff(errors), m, workers),
    )
    changes = fourier(steps, m_beta, workers)
    weighted = (
        changes[:, 1:] * frequencies(n - 1, m_beta) ** (2 * d[:, None, None]) for d in of_steps
    )
    other = solved(
        products(next(weighted), changes[:, 1:]).real, products(next(weighted), changes[:, :1]).real
    )
    pulled = 2 * products(w).real @ (beta[..., None] - other)
    spread = 2 * products(w * abs(fourier(errors, m, workers))[:, None] ** 2, w).real
    return np.asarray(np.sum(pulled * solved(spread, pulled), axis=(1, 2)) / (z.shape[1] - 1))
