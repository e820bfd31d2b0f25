"""The exact ARFIMA likelihood and predictor, by dense matrices."""

import numpy as np
from scipy import linalg

import lmcore as lm


def covariance(n, d, ar=(), ma=()):
    return linalg.toeplitz(lm.simulate.arfima_autocovariance(n - 1, d, ar, ma))


def gls(x, design, d, ar=(), ma=(), method="reml"):
    """Give the log-likelihood, the coefficients, their covariance, sigma2 and the innovations."""
    (n, k), factor = design.shape, linalg.cholesky(covariance(x.size, d, ar, ma), lower=True)
    y, z = (linalg.solve_triangular(factor, own, lower=True) for own in (x, design))
    beta = np.linalg.lstsq(z, y, rcond=None)[0]
    residuals, constant = y - z @ beta, 1 + np.log(2 * np.pi)
    squares, log_r, log_g = (
        residuals @ residuals,
        2 * np.log(np.diag(factor)).sum(),
        np.linalg.slogdet(z.T @ z)[1],
    )
    deviance = {
        "ml": n * (constant + np.log(squares / n)) + log_r,
        "reml": (n - k) * (constant + np.log(squares / (n - k))) + log_r + log_g,
        "mpl": n * constant + (n - k - 2) * np.log(squares / n) + (1 - 2 / n) * log_r + log_g,
    }[method]
    sigma2 = squares / (n - k * (method != "ml"))
    return -deviance / 2, beta, sigma2 * np.linalg.inv(z.T @ z), sigma2, residuals


def predictor(x, design, d, ar=(), ma=()):
    """Give the forecasts and their errors' covariance over sigma2; the design goes on past x."""
    n, whole = x.size, covariance(len(design), d, ar, ma)
    _, beta, spread, sigma2, _ = gls(x, design[:n], d, ar, ma)
    weights = linalg.solve(whole[:n, :n], whole[:n, n:], assume_a="pos").T
    left = design[n:] - weights @ design[:n]
    errors = whole[n:, n:] - weights @ whole[:n, n:] + left @ spread @ left.T / sigma2
    return weights @ x + left @ beta, errors
