"""For ``cimport`` only; see cython_api.pxd."""
