"""The wild bootstrap of Will (2018), section 3.1.1, for an MA(1), with the score of (3.4).

Derivatives are numerical, and time runs down the arrays.
"""

import numpy as np
from estimator_oracles import difference

STEP = 1e-3


def residuals(u, theta):
    e = u.copy()
    for t in range(1, len(e)):
        e[t] -= theta * e[t - 1]
    return e


def likelihoods(u, theta):
    """Give the concentrated one at theta, and a step to each side."""
    return [
        -len(u) / 2 * np.log(np.sum(residuals(u, theta + k * STEP) ** 2, axis=0))
        for k in (-1, 0, 1)
    ]


def statistic(u):
    """Give NaN where the Hessian is not definite; and the estimate of theta."""
    theta = np.sum(u[1:] * u[:-1], axis=0) / np.sum(u * u, axis=0)
    for _ in range(6):
        low, middle, high = likelihoods(u, theta)
        theta = theta + np.clip(STEP * (high - low) / 2 / abs(low - 2 * middle + high), -0.1, 0.1)
        theta = np.clip(theta, -0.99, 0.99)
    filters = [
        np.array([difference(row, k * STEP) for row in np.eye(len(u))]).T for k in (-1, 0, 1)
    ]
    low, middle, high = (likelihoods(weights @ u, theta) for weights in filters)
    dd, tt = low[1] - 2 * middle[1] + high[1], middle[0] - 2 * middle[1] + middle[2]
    dt = (high[2] - high[0] - low[2] + low[0]) / 4
    with np.errstate(invalid="ignore"):
        return (high[1] - low[1]) / 2 / np.sqrt(dt**2 / tt - dd), theta


def pvalues(y, draws, rng):
    observed, theta = statistic(y.T.copy())
    e = residuals(y.T, theta)
    shocks = (e - e.mean(axis=0))[..., None] * rng.choice([-1.0, 1.0], (*e.shape, draws))
    shocks[1:] += theta[:, None] * shocks[:-1]
    values = statistic(shocks.reshape(len(e), -1))[0].reshape(-1, draws)
    higher, sound = np.sum(values >= observed[:, None], axis=1), np.isfinite(values).sum(axis=1)
    return np.where(np.isnan(observed), np.nan, (1 + higher) / (1 + sound))
