"""The fixed-b quadratic form for a sample of n observations."""

import numpy as np

from ..._core import backend
from ..._core.types import Floats
from . import windows
from .cosine_basis import CosineForm, NoiseMoments


class FiniteSample:
    """Sums over the lags of a sample; see `Sampling`."""

    def __init__(self, kernel: str, b: float, n: int, resolved: int) -> None:
        self._far = slice(resolved + 1, None)
        self._lags = np.arange(float(n))
        self._frequencies = np.pi / n * self._lags
        self._weights = windows.weights(kernel, self._lags / windows.bandwidth(b, n)) / n
        self.kernel = self._form(self._weights)
        transform = np.fft.rfft(self._weights, 2 * n)[:n] * np.exp(-0.5j * self._frequencies)
        self.first_row, self.last_weight = transform.real, float(n * self._weights[-1])
        self._far_squares = self.kernel.diagonal[self._far] ** 2
        if (beyond_jump := np.mean(self._weights == 0)) and windows.has_jump(kernel, b):
            # A jump puts only this share of a row's squares on the diagonal.
            self._far_squares /= beyond_jump

    def noise(self, d: float) -> NoiseMoments:
        """Return the moments under fractional Gaussian noise."""
        n = self._lags.size
        covariances = backend.kernels.noise_autocovariances(True, d, n)
        form = self._form(covariances)
        kernel_rows, noise_rows = _row_sums(self._weights), _row_sums(covariances)
        # The trace of M K M S, with M the centring matrix.
        trace = _row_sums(self._weights * covariances).sum()
        mean = (
            trace - 2 * np.mean(kernel_rows * noise_rows) + kernel_rows.mean() * noise_rows.mean()
        )
        far = 2 * np.sum(self._far_squares * form.diagonal[self._far] ** 2)
        return NoiseMoments(form, float(mean), float(far))

    def _form(self, values: Floats) -> CosineForm:
        n, angles = values.size, self._frequencies
        sine_sums = -2 / n * np.fft.rfft(values, 2 * n).imag[:n]
        diagonal = 2 * np.fft.rfft(values * (1 - self._lags / n), 2 * n).real[:n] - values[0]
        diagonal[1:] -= sine_sums[1:] / np.sin(angles[1:])
        resolved = angles[: self._far.start] / 2
        return CosineForm(np.sin(resolved), np.cos(resolved), sine_sums, diagonal)


def _row_sums(values: Floats) -> Floats:
    """Sum the rows of a symmetric Toeplitz matrix."""
    one_side = np.cumsum(values)
    sums: Floats = one_side + one_side[::-1] - values[0]
    return sums
