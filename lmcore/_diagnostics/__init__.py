"""Tests for long memory, for spurious long memory, and for what imitates it."""

from .breaks import Breaks, bai_perron
from .heteroskedasticity import (
    ArchTestResult,
    ProfileTest,
    VarianceProfile,
    arch_test,
    variance_profile,
)
from .lm_test import LmTestResult, lm_test
from .prewhitening import qu_prewhiten
from .qu import QuTestResult, qu_test
from .report import MemoryReport, memory_report
from .time_varying import Band, TimeVaryingAR, time_varying_ar

__all__ = [
    "ArchTestResult",
    "Band",
    "Breaks",
    "LmTestResult",
    "MemoryReport",
    "ProfileTest",
    "QuTestResult",
    "TimeVaryingAR",
    "VarianceProfile",
    "arch_test",
    "bai_perron",
    "lm_test",
    "memory_report",
    "qu_prewhiten",
    "qu_test",
    "time_varying_ar",
    "variance_profile",
]
