"""Real series for examples."""

from ._datasets.cpi import us_cpi

__all__ = ["us_cpi"]
