"""The null distribution of the fixed-b t statistic under fractional Gaussian noise."""

from .distribution import FixedB, checked_design, fixed_b, null_of_test
from .windows import bandwidth

__all__ = ["FixedB", "bandwidth", "checked_design", "fixed_b", "null_of_test"]
