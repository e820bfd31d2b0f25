"""Build with: pip install --no-build-isolation ."""

from Cython.Build import cythonize
from setuptools import setup

setup(
    name="memory-cython",
    version="1.0",
    ext_modules=cythonize("memory_cython.pyx"),
    install_requires=["lmcore-ts"],
)
