"""Build with: pip install --no-build-isolation ."""

from setuptools import Extension, setup

import lmcore

extension = Extension("memory_c", ["memory_c.c"], include_dirs=[lmcore.get_include()])
setup(name="memory-c", version="1.0", ext_modules=[extension], install_requires=["lmcore-ts"])
