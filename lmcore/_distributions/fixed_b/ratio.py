"""Reduce the t statistic N / sqrt|V| to independent normals, ready for exact inversion.

The leading basis functions are diagonalised exactly. What the others add to V is a sum of many
small terms, and enters as a normal with their exact mean and their variance.

As d nears -1/2, the noise grows a spike at each end of the sample, which moves all the higher
coefficients together. That common movement joins the leading functions as one more variable.

Nothing here goes through BLAS, whose last bits change with its number of threads.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core import backend
from ..._core.types import Floats
from .cosine_basis import CosineForm, Sampling


class GaussianRatio(NamedTuple):
    """The leading arguments of the inversion kernel, with N and V scaled to a size of one."""

    eigenvalues: Floats
    loadings: Floats
    rest_mean: float
    rest_variance: float


class RatioModel:
    """The statistic for one kernel, bandwidth and sample size, at any d."""

    def __init__(self, sampling: Sampling, exact: int) -> None:
        self._sampling = sampling
        self._complete = sampling.kernel.diagonal.size - 1 <= exact
        self._parities = [_Parity(sampling, exact, even) for even in (True, False)]

    def at(self, d: float) -> tuple[GaussianRatio, float]:
        """Return the scaled ratio, and the logarithm of the scale that it takes out of t."""
        noise, mean, far_variance = self._sampling.noise(d)
        spectra, shares, variances = zip(
            *(part.reduce(noise) for part in self._parities), strict=True
        )
        eigenvalues, rest_variance = np.concatenate(spectra), far_variance + sum(variances)
        rest_mean = 0.0 if self._complete else mean - float(eigenvalues.sum())
        size = math.sqrt(mean**2 + 2 * np.sum(eigenvalues**2) + rest_variance)
        loadings = np.concatenate(shares)
        ratio = GaussianRatio(
            eigenvalues / size, loadings, rest_mean / size, rest_variance / size**2
        )
        return ratio, math.log(noise.diagonal[0] / size) / 2


class _Parity:
    """The even or the odd basis functions. N is function 0, so it belongs to the even ones."""

    def __init__(self, sampling: Sampling, exact: int, even: bool) -> None:
        kernel = sampling.kernel
        functions = np.arange(0 if even else 1, kernel.half_sines.size, 2)
        self._leading, self._higher = functions[functions <= exact], functions[functions > exact]
        self._form = self._bordered_form(sampling, even)
        # The size of the spike is an average of the higher coefficients, weighted as V weighs them.
        spike = kernel.half_cosines[self._higher]
        weights = spike / kernel.half_sines[self._higher] ** 2
        self._spike_weights = weights / np.sum(weights * spike)

        # Products with the lowest functions only rescale V a little; a normal term in their place
        # would spoil the distribution of V near zero.
        self._upper = functions[functions > exact // 2] if self._higher.size else self._higher
        self._squares = kernel.block(self._upper, self._upper) ** 2
        self._squares[np.ix_(self._upper <= exact, self._upper <= exact)] = 0

    def _bordered_form(self, sampling: Sampling, even: bool) -> Floats:
        """Return V as a form in the leading functions and in what they leave of a spike."""
        kernel, leading = sampling.kernel, self._leading
        form = kernel.block(leading, leading)
        with_spike, spike_square = sampling.first_row[leading], (1 - sampling.last_weight) / 4
        if even:
            with_spike -= form[0] / math.sqrt(2)
            with_spike[0] = 0
            spike_square = (1 + sampling.last_weight) / 4 - sampling.first_row[0] + form[0, 0] / 2
            form[0] = form[:, 0] = 0
        covered = kernel.half_cosines[leading]
        border = with_spike - np.einsum("ij,j", form, covered)
        corner = spike_square - np.sum(covered * (with_spike + border))
        return np.block([[form, border[:, None]], [border, corner]])

    def reduce(self, noise: CosineForm) -> tuple[Floats, Floats, float]:
        """Return eigenvalues of V, the share of N along each, and the variance left over."""
        leading = self._leading
        cross = np.einsum("i,ij", self._spike_weights, noise.block(self._higher, leading))
        eigenvalues, shares, spike_variance = backend.kernels.diagonal_form(
            noise.block(leading, leading), cross, self._form
        )
        common = spike_variance * noise.half_cosines[self._upper] ** 2
        spectrum = np.maximum(noise.diagonal[self._upper] - common, 0)
        left_over = 2 * np.sum(np.einsum("ij,j", self._squares, spectrum) * spectrum)
        return eigenvalues, shares * (leading[0] == 0), float(left_over)
