"""What the formulas for systems share. Arrays run by system, series, and time or frequency."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._core import backend
from .._core.types import Floats
from .._estimators.exact import exact_local_whittle, two_step_local_whittle
from .._estimators.local import local_whittle
from .._spectral.fracdiff import fracdiff

Complexes: TypeAlias = NDArray[np.complex128]


def fourier(z: Floats, m: int, workers: int = 1) -> Complexes:
    """Give w_j for j = 1..m."""
    kernels = backend.kernels
    rows, _ = kernels.run_task(
        kernels.array_source(z), kernels.fourier_task(z.shape[-1], m), workers
    )
    return rows.view(np.complex128).reshape(*z.shape[:-1], m)


def frequencies(n: int, m: int) -> Floats:
    """Give lambda_j for j = 1..m."""
    return np.asarray(2 * np.pi / n * np.arange(1, m + 1))


def products(a: Complexes, b: Complexes | None = None) -> Complexes:
    """Sum a conj(b) over the frequencies, for each pair of series."""
    return np.asarray(np.einsum("...aj,...bj->...ab", a, (a if b is None else b).conj()))


def whitened(w: Complexes, d: Floats, n: int) -> Complexes:
    """Take the memory and its phase out of the transforms (Shimotsu 2007)."""
    angles = frequencies(n, w.shape[-1])
    return np.asarray(w * np.exp(d[..., None] * (np.log(angles) - 0.5j * (np.pi - angles))))


def solved(matrices: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
    """Solve each system of equations; one that is singular or not finite gives NaN."""
    sound = np.isfinite(np.linalg.slogdet(matrices)[1])
    found = np.linalg.solve(
        np.where(sound[:, None, None], matrices, np.eye(matrices.shape[-1])), right
    )
    return np.where(sound[:, None, None], found, np.nan)


def eigen(matrices: Floats) -> tuple[Floats, Floats]:
    """Give the rising eigenvalues and the eigenvectors; NaN for a matrix that is not finite."""
    mask = np.where(np.isfinite(matrices).all(axis=(1, 2)), 1, np.nan)[:, None]
    values, vectors = np.linalg.eigh(np.nan_to_num(matrices, posinf=0, neginf=0))
    return values * mask, vectors * mask[..., None]


def narrow_band(y: Complexes, x: Complexes) -> Floats:
    """Regress y on x at these frequencies (Robinson 1994)."""
    return solved(products(x).real, products(x, y[:, None]).real)[..., 0]


def errors_of(z: NDArray[Any], beta: Floats) -> NDArray[Any]:
    """Take beta times the other series from the first."""
    return np.asarray(z[:, 0] - np.einsum("sa,sat->st", beta, z[:, 1:]))


def memory(z: Floats, m: int, workers: int = 1, kind: str = "plain", **options: Any) -> Floats:
    """Estimate each series' d by "plain", "exact" or "two-step" local Whittle."""
    estimators: dict[str, Any] = {
        "plain": local_whittle,
        "exact": exact_local_whittle,
        "two-step": two_step_local_whittle,
    }
    return np.asarray(
        estimators[kind](z, m, axis=-1, nan_policy="propagate", workers=workers, **options).d
    )


def differenced(z: Floats, d: Floats | float, workers: int = 1) -> Floats:
    """Difference each system fractionally, by its own d or by one for all."""
    orders = (
        np.broadcast_to(np.reshape(d, (-1, *[1] * (z.ndim - 2))), z.shape[:-1]) if np.ndim(d) else d
    )
    return np.asarray(fracdiff(z, orders, axis=-1, nan_policy="propagate", workers=workers))


def centred(z: Floats) -> Floats:
    """Subtract each series' mean."""
    return np.asarray(z - z.mean(axis=-1, keepdims=True))
