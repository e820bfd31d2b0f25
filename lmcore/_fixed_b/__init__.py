"""The null distribution of the fixed-b t statistic under fractional Gaussian noise."""

from .calibrated import CalibratedNull
from .distribution import FixedB, checked_design, fixed_b, null_of_test, whole_table
from .windows import bandwidth

__all__ = [
    "CalibratedNull",
    "FixedB",
    "bandwidth",
    "checked_design",
    "fixed_b",
    "null_of_test",
    "whole_table",
]
