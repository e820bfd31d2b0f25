"""The fixed-b quadratic form in the limit: integrals against fractional Brownian motion.

Its increments have the covariance H 2d u^(2d - 1) at distance u, with H = d + 1/2. For d < 0
integrals against it are finite parts, which their formulas for d > 0 continue to.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats
from . import windows
from .cosine_basis import RESOLVED, CosineForm, NoiseMoments

_FREQUENCIES = np.pi * np.arange(RESOLVED + 1.0)
# In bandwidths. QS has no end, but is below 1e-6 by then; its transform ends at 6 pi / 5.
_QS_REACH, _QS_SPECTRUM = 500.0, 4.0
# From this frequency times b on, the transform of a kernel follows its asymptote.
_ASYMPTOTIC = 200.0


class Limit:
    """Integrals over the unit interval; see `Sampling`."""

    def __init__(self, kernel: str, b: float) -> None:
        self._name, self._b = kernel, b
        self._end = min(1.0, b * (_QS_REACH if kernel == "qs" else 1.0))
        self._nodes, self._weights, self._first_edge = self._quadrature(_FREQUENCIES[-1])
        self._values = windows.weights(kernel, self._nodes / b)
        masses = self._weights * self._values
        plain, weighted = _harmonic_sums(self._nodes, [masses, masses * self._nodes])
        self.kernel, self.first_row = _form(plain, weighted), plain.real
        self.last_weight = float(windows.weights(kernel, np.array([1 / b]))[0])
        self._far_frequencies, self._far_squares = self._far_spectrum()

    def noise(self, d: float) -> NoiseMoments:
        """Return the moments under fractional Gaussian noise."""
        form = _form(*_power_transforms(d))
        form.diagonal[0] = 1.0
        spectrum = math.gamma(2 + 2 * d) * math.cos(math.pi * d) * self._far_frequencies ** (-2 * d)
        far = 2 * np.sum(self._far_squares * spectrum**2)
        return NoiseMoments(form, self._mean(d), float(far))

    def _mean(self, d: float) -> float:
        u, k, weights, exponent = self._nodes, self._values, self._weights, 1 + 2 * d
        slope = ((1 - u) * k - 1) / u
        # On the first panel u^(2d) is singular and the slope is constant.
        singular = slope[_PANEL - 1] * self._first_edge**exponent
        regular = exponent * np.sum((weights * slope * u ** (2 * d))[_PANEL:])
        uncentred = 2 * d * (singular + regular) + exponent * self._end ** (2 * d)
        centring = 2 * np.sum(weights * k * (u**exponent - u - (1 - u) ** exponent))
        return float(uncentred + centring)

    def _quadrature(self, frequency: float) -> tuple[Floats, Floats, float]:
        """Lay Gauss-Legendre panels that resolve a frequency, the kinks and the singular ends."""
        b, end = self._b, self._end
        width = min(12 / frequency, b)
        grading = 0.25 ** np.arange(14.0)
        edges = np.concatenate(
            [np.arange(0, end, width), [b / 4, b / 2, b, end], width * grading, 1 - width * grading]
        )
        edges = np.unique(edges[edges <= end])
        points, weights = _gauss_legendre()
        halves = np.diff(edges)[:, None] / 2
        nodes = np.minimum(edges[:-1, None] + halves * (1 + points), 1.0)
        return nodes.ravel(), (halves * weights).ravel(), float(edges[1])

    def _far_spectrum(self) -> tuple[Floats, Floats]:
        """Return frequencies beyond the resolved ones, and the squared entries each stands for."""
        b, jump = self._b, windows.has_jump(self._name, self._b)
        frequencies, squares = _FREQUENCIES, self.kernel.diagonal**2
        last = (_QS_SPECTRUM if self._name == "qs" else _ASYMPTOTIC) / b
        if last > frequencies[-1]:
            nodes, weights, _ = self._quadrature(last)
            masses = 2 * weights * (1 - nodes) * windows.weights(self._name, nodes / b)
            sampled = np.geomspace(frequencies[-1], last, 400)[1:]
            frequencies = np.append(frequencies, sampled)
            squares = np.append(
                squares, np.sum(np.cos(np.outer(sampled, nodes)) * masses, axis=1) ** 2
            )

        # The transform falls like 1 / w after a jump, and at least like 1 / w^2 otherwise.
        power, last = (2 if jump else 4), frequencies[-1]
        octave = frequencies > last / 2
        level = np.mean(squares[octave] * (frequencies[octave] / last) ** power)
        ratios = np.geomspace(1, 1e6, 200)[1:]
        frequencies = np.append(frequencies, last * ratios)[RESOLVED:]
        squares = np.append(squares, (self._name != "qs") * level / ratios**power)[RESOLVED:]
        counts = np.diff(frequencies) / np.pi
        # A jump puts only the share 1 - b of a row's squares on the diagonal.
        stands_for = counts * (squares[1:] + squares[:-1]) / 2 / (1 - b if jump else 1)
        return np.sqrt(frequencies[1:] * frequencies[:-1]), stands_for


_PANEL = 16


@cache
def _gauss_legendre() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(_PANEL)


@cache
def _contour_rule() -> tuple[NDArray[np.complex128], NDArray[np.complex128], Floats]:
    """Return 1 + i y / w at the nodes y of a Gauss-Laguerre rule, its log, and the weights."""
    points, weights = np.polynomial.laguerre.laggauss(40)
    keep = weights > 1e-18
    line = 1 + 1j * points[keep] / _FREQUENCIES[1:, None]
    return line, np.log1p(line.imag**2) / 2 + 1j * np.arctan(line.imag), weights[keep]


def _form(plain: NDArray[np.complex128], weighted: NDArray[np.complex128]) -> CosineForm:
    """Build from the integrals of g(u) exp(i w u) and of u g(u) exp(i w u) over (0, 1)."""
    diagonal = 2 * (plain - weighted).real
    diagonal[1:] -= 2 * plain.imag[1:] / _FREQUENCIES[1:]
    return CosineForm(_FREQUENCIES / 2, np.ones(RESOLVED + 1), 2 * plain.imag, diagonal)


def _waves(frequencies: Floats, nodes: Floats) -> NDArray[np.complex128]:
    """Give exp(i w node) for evenly spaced w from zero on, as products of few exponentials."""
    near, far = (np.exp(1j * np.outer(own, nodes)) for own in (frequencies[:6], frequencies[::6]))
    waves: NDArray[np.complex128] = (far[:, None] * near).reshape(-1, nodes.size)
    return waves[: frequencies.size]


def _harmonic_sums(nodes: Floats, masses: list[Floats]) -> list[NDArray[np.complex128]]:
    """Sum mass * exp(i pi j node) for every j, writing j = 32 a + c to make it a matrix product."""
    fine, coarse = _waves(_FREQUENCIES[:32], nodes), _waves(_FREQUENCIES[::32], nodes)
    return [np.einsum("an,cn", coarse * mass, fine).ravel()[: RESOLVED + 1] for mass in masses]


def _power_transforms(d: float) -> list[NDArray[np.complex128]]:
    """Integrate H 2d u^(2d - 1 + k) exp(i w u) over (0, 1) for k = 0, 1; zero stands in at w = 0.

    The integral to infinity is a gamma function; the part beyond 1 is taken up the line 1 + i y.
    """
    w, transforms = _FREQUENCIES[1:], []
    line, logs, weights = _contour_rule()
    terms = np.exp((2 * d - 1) * logs) * weights
    for moment, own in enumerate((terms, terms * line)):
        power = 2 * d + moment
        factor = math.gamma(1 + 2 * d) * (2 * d) ** moment * np.exp(0.5j * np.pi * power)
        beyond = 2j * d * np.cos(w) / w * own.sum(axis=1)
        transforms.append(np.append(0, (d + 0.5) * (factor * w**-power - beyond)))
    return transforms
