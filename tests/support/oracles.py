"""Slow, obvious versions of the formulas. They share no code with lmcore."""

import numpy as np
from scipy import integrate, linalg, optimize, special, stats


def _spectral(y):
    return 3 * special.spherical_jn(1, y + 1e-30) / (y + 1e-30)


_SHAPES = {
    "rectangular": np.ones_like,
    "bartlett": lambda x: 1 - x,
    "parzen": lambda x: np.where(x <= 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * (1 - x) ** 3),
    "qs": lambda x: _spectral(6 * np.pi * x / 5),
    "mqs": lambda x: _spectral(np.pi * x),
    "tukey-hanning": lambda x: (1 + np.cos(np.pi * x)) / 2,
    "daniell": np.sinc,
    "trapezoid": lambda x: np.where(x <= 0.5, 1, (1 - x) / 0.5),
    "trapezoid-quarter": lambda x: np.where(x <= 0.25, 1, (1 - x) / 0.75),
    "bohman": lambda x: (1 - x) * np.cos(np.pi * x) + np.sin(np.pi * x) / np.pi,
}
KERNELS = tuple(_SHAPES)


def kernel_weights(kernel, x):
    x = np.abs(np.asarray(x, dtype=float))
    return _SHAPES[kernel](x) * ((x <= 1) | (kernel == "qs"))


def periodogram(x):
    n = x.shape[-1]
    return np.abs(np.fft.fft(x)[..., 1 : n // 2 + 1]) ** 2 / (2 * np.pi * n)


def lagged_products(u):
    return np.correlate(u, u, "full")[len(u) - 1 :]


def autocovariance(x):
    return lagged_products(x - x.mean()) / len(x)


def fracdiff(x, d):
    k = np.arange(1, len(x))
    return np.convolve(np.cumprod(np.append(1.0, (k - 1 - d) / k)), x)[: len(x)]


def whittle_objective(x, m, d):
    frequencies = 2 * np.pi * np.arange(1, m + 1) / len(x)
    level = np.mean(frequencies ** (2 * d) * periodogram(x)[:m])
    return np.log(level) - 2 * d * np.log(frequencies).mean()


def local_whittle(x, m, bounds=(-1.0, 2.2)):
    logs, ordinates = np.log(np.arange(1, m + 1)), periodogram(x)[:m]

    def slope(d):
        return np.average(logs, weights=np.exp(2 * d * logs) * ordinates) - logs.mean()

    if slope(bounds[0]) >= 0:
        return bounds[0]
    return bounds[1] if slope(bounds[1]) <= 0 else optimize.brentq(slope, *bounds, xtol=1e-14)


def long_run_variance(x, kernel, bandwidth, prewhiten=False):
    u, rho = x - x.mean(), 0.0
    if prewhiten:
        rho = u[1:] @ u[:-1] / (u[:-1] @ u[:-1])
        u = u[1:] - rho * u[:-1]
    products = lagged_products(u)
    weights = kernel_weights(kernel, np.arange(1, len(u)) / bandwidth)
    return (products[0] + 2 * weights @ products[1:]) / len(x) / (1 - rho) ** 2


def mac_variance(x, d, m):
    frequencies = 2 * np.pi * np.arange(1, m + 1) / len(x)
    p = 2 * special.gamma(1 - 2 * d) * np.sin(np.pi * d) / (d * (1 + 2 * d)) if d else 2 * np.pi
    return p * np.mean(frequencies ** (2 * d) * periodogram(x)[:m])


def fgn_autocovariance(lags, d):
    k, power = np.arange(lags, dtype=np.longdouble), 1 + 2 * d
    return (((k + 1) ** power - 2 * k**power + np.abs(k - 1) ** power) / 2).astype(float)


def arfima_autocovariance(lags, d, ar=(), ma=()):
    """Integrate the spectral density."""

    def smooth_part(w, lag):
        z = np.exp(-1j * w)
        arma = np.polyval([*ma[::-1], 1], z) / np.polyval([*(-a for a in ar[::-1]), 1], z)
        return abs(arma) ** 2 * np.sinc(w / (2 * np.pi)) ** (-2 * d) * np.cos(lag * w) / np.pi

    options = {"weight": "alg", "wvar": (-2 * d, 0), "limit": 500, "epsabs": 1e-11, "epsrel": 1e-11}
    return np.array(
        [integrate.quad(smooth_part, 0, np.pi, (k,), **options)[0] for k in range(lags)]
    )


def fixed_b_matrices(kernel, b, d, n):
    """Return the covariance root of fractional Gaussian noise, and the matrix of V."""
    root = linalg.cholesky(linalg.toeplitz(fgn_autocovariance(n, d)), lower=True)
    weights = linalg.toeplitz(kernel_weights(kernel, np.arange(n) / round(b * n, 9)))
    weights = weights - weights.mean(axis=0)
    return root, (weights - weights.mean(axis=1, keepdims=True)) / n


def probability_positive(eigenvalues):
    """Imhof's integral for a weighted sum of chi-squares."""
    logs = np.arange(-25, 45, 0.02)
    u = np.outer(np.exp(logs), eigenvalues / np.abs(eigenvalues).max())
    values = np.sin(np.arctan(u).sum(axis=1) / 2) * np.exp(-np.log1p(u**2).sum(axis=1) / 4)
    return 0.5 + values.sum() * 0.02 / np.pi


def fixed_b_tail(kernel, b, d, n, cutoff):
    """P(|t| > cutoff), from the eigenvalues of two n by n forms."""
    root, form = fixed_b_matrices(kernel, b, d, n)
    square, variance = np.outer(root.sum(axis=0), root.sum(axis=0)) / n, root.T @ form @ root
    forms = (square - cutoff**2 * variance, square + cutoff**2 * variance)
    return sum(probability_positive(linalg.eigvalsh(matrix)) for matrix in forms) - 1


def assert_rate(rejections, expected, reference_draws=np.inf, rounding=0.0):
    """Allow four standard errors of ours and of the simulation that gave `expected`."""
    error = np.sqrt(expected * (1 - expected) * (1 / np.size(rejections) + 1 / reference_draws))
    assert abs(np.mean(rejections) - expected) < 4 * error + rounding


def assert_distributed(draws, cdf):
    assert stats.kstest(np.ravel(draws), cdf).pvalue > 1e-4
