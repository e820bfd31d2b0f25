"""The estimators' objectives, straight from their formulas."""

import numpy as np
from scipy.signal import lfilter


def difference(x, d):
    lags = np.arange(1, len(x))
    return np.convolve(np.cumprod(np.r_[1, (lags - 1 - d) / lags]), x)[: len(x)]


def spectrum(x, m):
    frequencies = 2 * np.pi * np.arange(1, m + 1) / len(x)
    return frequencies, abs(np.fft.fft(x)[1 : m + 1]) ** 2 / (2 * np.pi * len(x))


def spectral(x, m, d, short=(), theta=0.0, rho=0.0, noise=()):
    w, power = spectrum(x, m)

    def factor(coefficients):
        return np.exp(sum(value * w ** (2 * r) for r, value in enumerate(coefficients, 1)))

    g = w ** (-2 * d) * factor(short) + theta / (w**2 * len(x)) + rho * factor(noise)
    return np.log(np.mean(power / g)) + np.mean(np.log(g))


def tapered(x, m, d, taper):
    n, t = len(x), np.arange(1, len(x) + 1)
    if taper == "hc":
        n, t, j = n - 1, t[:-1], np.arange(1, m + 1)
        weighted = np.diff(x) * (1 - np.exp(2j * np.pi * (t - 0.5) / n)) / 2
        power = abs(np.exp(2j * np.pi * np.outer(j, t) / n) @ weighted) ** 2 / (np.pi * n)
        w = 2 * np.pi * (j + 0.5) / n
        return np.log(np.mean(w ** (2 * d - 2) * power)) - 2 * (d - 1) * np.mean(np.log(w))
    boxcar = np.ones((n + 2) // 3)
    step, h = {
        "cosine": (3, (1 - np.cos(2 * np.pi * t / n)) / 2),
        "triangular": (2, 1 - abs(t / np.ceil(n / 2) - 1)),
        "kolmogorov": (3, np.r_[np.convolve(np.convolve(boxcar, boxcar), boxcar), 0, 0][:n]),
    }[taper]
    w, power = (part[step - 1 :: step] for part in spectrum(h * (x - x.mean()), m))
    total = np.sum(w ** (2 * d) * power) / np.mean(h**2)
    return np.log(step / m * total) - 2 * d * step / m * np.sum(np.log(w))


def exact(x, m, d, mean):
    y = {"none": x, "mean": x - x.mean(), "init": x[1:] - x[0]}[mean]
    w, power = spectrum(difference(y, d), m)
    return np.log(power.mean()) - 2 * d * np.log(w).mean()


def mean_weight(d):
    return (1 + np.cos(4 * np.pi * np.clip(d, 0.5, 0.75))) / 2


def two_step(x, m, d, trend):
    t = np.arange(len(x))
    y = x - np.polynomial.Legendre.fit(t, x, trend)(t)
    return exact(y - (1 - mean_weight(d)) * y[0], m, d, "none")


def whittle(x, d, ar):
    w, power = spectrum(x, (len(x) - 1) // 2)
    z = np.exp(1j * w)
    gain = abs(1 - z) ** (2 * d) * abs(1 - sum(a * z**k for k, a in enumerate(ar, 1))) ** 2
    return np.log(np.mean(power * gain))


def residuals(x, d, ar=(), ma=()):
    return lfilter(np.r_[1, np.negative(ar)], np.r_[1, ma], difference(x, d))


def css(x, d, ar=(), ma=()):
    return np.log(np.mean(residuals(x - x.mean(), d, ar, ma) ** 2))


def robinson_mean(x, d):
    ones = difference(np.ones(len(x)), d)
    return ones @ difference(x, d) / (ones @ ones)


def jacobian(function, point, step=1e-5):
    moves = step * np.eye(len(point))
    return np.array([function(point + h) - function(point - h) for h in moves]).T / (2 * step)
