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


class Report:
    """Lines of figures, by section."""

    def __init__(self) -> None:
        self.sections: dict[str, list[str]] = {}
        self.missed = 0
        self.speed_ups: dict[tuple[str, int], dict[str, float]] = {}

    def add(self, section: str, line: str, target: float = 0, met: bool = True) -> None:
        self.sections.setdefault(section, []).append(line + self._verdict(target, met))

    def ratios(self, name: str, n: int, seconds: dict[str, float], targets: dict) -> None:
        ours = seconds["lmcore"]
        self.speed_ups[name, n] = {peer: time / ours for peer, time in seconds.items()}
        ratios = (
            f"{peer} {time / ours:.2f}" + self._verdict(target, time / ours >= target)
            for peer, time in seconds.items()
            for target in [targets.get(peer, 0)]
            if peer != "lmcore"
        )
        line = f"{name:<34}{n or '':>8}{ours * 1e6:>11.2f}  {'; '.join(ratios)}"
        self.add("T, microseconds a series, and how many times as fast as others", line)

    def _verdict(self, target: float, met: bool) -> str:
        self.missed += not met
        return "" if met else f" (MISSED {target:g})"


REPORT = Report()


@pytest.fixture
def report() -> Report:
    return REPORT


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--require-targets", action="store_true", help="fail if a target is missed")
    parser.addoption("--picture", metavar="FILE", help="draw the speed-ups at T = 2000")


def pytest_sessionfinish(session: pytest.Session) -> None:
    if path := session.config.getoption("--picture"):
        from timings.picture import draw

        draw(REPORT.speed_ups, path)
    if REPORT.missed and session.config.getoption("--require-targets") and not session.exitstatus:
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter: Any) -> None:
    import lmcore

    for section, lines in REPORT.sections.items():
        terminalreporter.section(f"{lmcore.build_info()['simd']}: {section}")
        for line in lines:
            terminalreporter.write_line(line)
    terminalreporter.write_line(f"{REPORT.missed} target(s) missed")
