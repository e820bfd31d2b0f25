"""The fastest FFT that installs from PyPI: planned FFTW, with numba for the loops around it."""

from functools import cache

import numpy as np
import pyfftw
from scipy import fft

from references import numpy_reference as ref
from references.numba_reference import Complexes, jit, multiply, power_of, square
from references.numpy_reference import Array


@cache
def plans(count: int, size: int) -> tuple[pyfftw.FFTW, pyfftw.FFTW]:
    """Give the real transform and its inverse, which share their two arrays."""
    rows = pyfftw.empty_aligned((count, size))
    spectrum = pyfftw.empty_aligned((count, size // 2 + 1), complex)
    options = {"flags": ("FFTW_MEASURE", "FFTW_DESTROY_INPUT"), "planning_timelimit": 2}
    forward = pyfftw.FFTW(rows, spectrum, **options)
    return forward, pyfftw.FFTW(spectrum, rows, direction="FFTW_BACKWARD", **options)


@jit
def fill(rows: Array, x: Array, demean: bool) -> None:
    n = x.shape[1]
    for i in range(len(x)):
        row, given, mean = rows[i], x[i], x[i].mean() if demean else 0.0
        for t in range(n):
            row[t] = given[t] - mean
        row[n:] = 0


def transform(x: Array, size: int, demean: bool = False) -> Complexes:
    forward, _ = plans(len(x), size)
    fill(forward.input_array, x, demean)
    forward.execute()
    return forward.output_array


def inverse(count: int, size: int) -> Array:
    _, backward = plans(count, size)
    backward.execute()
    return backward.output_array


def ordinates(x: Array, m: int) -> Array:
    return power_of(transform(x, x.shape[1]), m, x.shape[1])


def autocovariance(x: Array) -> Array:
    count, n = x.shape
    size = 2 * fft.next_fast_len(n, real=True)
    square(transform(x, size, True))
    return inverse(count, size)[:, :n] * (1 / (n * size))


def fracdiff(x: Array, d: float) -> Array:
    (count, n), weights = x.shape, ref.filter_spectrum(x.shape[1], d)
    size = 2 * (weights.size - 1)
    multiply(transform(x, size), weights)
    return inverse(count, size)[:, :n] * (1 / size)


def headline_transforms(n: int, count: int) -> Array:
    """Run the three transforms of the headline job and nothing else, on zeros in the cache."""
    block = 8
    steps = [*plans(block, 2 * fft.next_fast_len(n, real=True)), plans(block, n)[0]]
    for step in steps:
        step.input_array[:] = 0
    for _ in range(count // block):
        for step in steps:
            step.execute()
    return np.zeros(count)
