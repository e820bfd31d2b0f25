"""Symmetric Toeplitz forms in the cosine basis, where they are nearly diagonal.

Function 0 of the basis is the constant, so centring a series just drops it. By symmetry in time,
even and odd functions do not interact, and within a parity every entry follows from two sequences.
"""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..._core.types import Floats

# Matrix entries are available up to this basis function; beyond it, only the diagonal is used.
RESOLVED = 1024


class CosineForm(NamedTuple):
    """The form with weights g(h), at basis functions j = 0, 1, ... of frequencies w_j."""

    half_sines: Floats  # sin(w_j / 2)
    half_cosines: Floats  # cos(w_j / 2)
    sine_sums: Floats  # twice the mean of g(h) sin(w_j h) over h > 0
    diagonal: Floats

    def block(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Floats:
        """Return the entries between basis functions that all have one parity."""
        sines, cosines = self.half_sines, self.half_cosines
        sums = self.sine_sums[: sines.size] * sines
        same = rows[:, None] == columns
        entries: Floats = cosines[rows, None] * sums[columns] - sums[rows, None] * cosines[columns]
        entries /= sines[rows, None] ** 2 - sines[columns] ** 2 + same
        entries[rows == 0] /= np.sqrt(2)
        entries[:, columns == 0] /= np.sqrt(2)
        np.copyto(entries, self.diagonal[columns], where=same)
        return entries


class NoiseMoments(NamedTuple):
    """What the distribution needs to know about the noise at one d."""

    covariance: CosineForm
    mean: float  # of the whole variance estimate V
    far_variance: float  # of the part of V beyond the resolved functions


class Sampling(Protocol):
    """A kernel and a bandwidth, for a finite sample or in the limit."""

    kernel: CosineForm
    # The mean of k(h / B) cos(w_j (h + 1/2)) over the lags h, and k at the last of them.
    first_row: Floats
    last_weight: float

    def noise(self, d: float) -> NoiseMoments:
        """Return the moments under fractional Gaussian noise."""
