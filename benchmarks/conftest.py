"""Give every contender one thread and a warm heap, and print the ratios at the end."""

import ctypes
import os
import platform
from typing import Any

import pytest

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

if platform.libc_ver()[0] == "glibc":
    # Otherwise glibc hands NumPy's temporaries back to the system, which doubles its time.
    M_TRIM_THRESHOLD, M_MMAP_MAX = -1, -4
    ctypes.CDLL(None).mallopt(M_TRIM_THRESHOLD, 2**31 - 1)
    ctypes.CDLL(None).mallopt(M_MMAP_MAX, 0)


class BestTimes:
    """The least time per series of each contender."""

    def __init__(self) -> None:
        self.cases: dict[tuple[str, int], tuple[Any, dict[str, float]]] = {}

    def add(self, case: Any, contender: str, seconds: float) -> None:
        _, times = self.cases.setdefault((case.name, case.n), (case, {}))
        times[contender] = min(seconds, times.get(contender, seconds))

    def lines(self) -> list[str]:
        lines = [f"{'case':<28}{'T':>5}{'lmcore us':>11}  times as fast as"]
        for case, times in self.cases.values():
            ours, ratios = times.get("lmcore", float("nan")), []
            for name, seconds in times.items():
                if name != "lmcore":
                    ratios.append(f"{name} {seconds / ours:.2f}")
                if target := case.targets.get(name):
                    ratios[-1] += (
                        f" (target {target}{'' if seconds / ours >= target else ' MISSED'})"
                    )
            lines.append(
                f"{case.name:<28}{case.n or '':>5}{ours * 1e6:>11.2f}  {'; '.join(ratios)}"
            )
        return lines


BEST_TIMES = BestTimes()


@pytest.fixture
def best_times() -> BestTimes:
    return BEST_TIMES


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter: Any) -> None:
    import lmcore

    terminalreporter.section(f"ratios, per series, with {lmcore.build_info()['simd']}")
    for line in BEST_TIMES.lines():
        terminalreporter.write_line(line)
