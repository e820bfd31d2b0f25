"""The rivals: the same jobs in NumPy, numba, FFTW and SciPy, each as fast as we can make it."""
