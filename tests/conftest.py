import os
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from lmcore._core import backend
from lmcore._distributions.fixed_b import table

os.environ["MPLBACKEND"] = "agg"

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],  # as under emulation and the sanitizers
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=5000)
settings.load_profile("quick")

DATA = Path(os.environ.get("LMCORE_DATA", Path(__file__).parents[2] / "shared" / "data"))
INSTRUCTION_SETS = [backend.instruction_set] if os.environ.get("LMCORE_SIMD") else backend.AVAILABLE


def pytest_addoption(parser):
    parser.addoption("--generated", type=int, default=40, help="inputs for each oracle")


def pytest_terminal_summary(terminalreporter):
    counts = Counter()
    for report in terminalreporter.stats.get("passed", []):
        counts.update(dict(report.user_properties).get("inputs", {}))
    if counts:
        ends = "; ".join(f"{count:,} {end}" for end, count in counts.most_common())
        terminalreporter.write_line(f"{counts.total():,} generated inputs: {ends}")


def pytest_configure(config):
    config.addinivalue_line("markers", "once: run on the default instruction set only")
    config.addinivalue_line("markers", "native: measures or starts processes; not under sanitizers")
    config.addinivalue_line("markers", "threads: what ThreadSanitizer runs")


def pytest_report_header():
    return f"instruction sets: {', '.join(INSTRUCTION_SETS)}"


def pytest_generate_tests(metafunc):
    if not metafunc.definition.get_closest_marker("once"):
        metafunc.parametrize("simd", INSTRUCTION_SETS, indirect=True)


@pytest.fixture(autouse=True)
def simd(request, monkeypatch):
    """Run each test on every instruction set that this machine has, or on LMCORE_SIMD."""
    name = getattr(request, "param", backend.instruction_set)
    monkeypatch.setattr(backend, "instruction_set", name)
    monkeypatch.setattr(backend, "kernels", backend.load(name))
    monkeypatch.setenv("LMCORE_SIMD", name)
    yield name
    assert np.longdouble(1) + 1 == 2, "a kernel has spoiled the x87 registers"


@pytest.fixture(scope="module")
def own_tables():
    """Drop fixed-b tables from other instruction sets, whose last bits a new process would lack."""
    table.tail_table.cache_clear()
    table.ratio_model.cache_clear()


@pytest.fixture
def rng():
    return np.random.default_rng(2017)


@pytest.fixture
def real_data():
    """Give the path of a file of real data, or skip the test."""

    def path_of(name):
        if not (DATA / name).exists():
            pytest.skip(f"needs the real data, which is not in {DATA}; set LMCORE_DATA")
        return DATA / name

    return path_of


@pytest.fixture
def spx_forecasts(real_data):
    return real_data("spx_forecasts.csv")
