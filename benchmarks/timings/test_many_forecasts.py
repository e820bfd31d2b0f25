"""The procedures for many models, against arch."""

import subprocess
import sys

import numpy as np
import pytest
from arch.bootstrap import MCS, SPA

import lmcore as lm
from timings.timing import least_seconds

LOSSES = lm.simulate.arfima(2000, 0.0, size=20, rng=1) + 0.005 * np.arange(20)[::-1, None]
BOOTSTRAP = {"method": "bootstrap", "rng": 1}


def arch_set():
    peer = MCS(LOSSES.T, 0.1, seed=1)
    peer.compute()
    return peer.pvalues.sort_index().to_numpy().ravel()


def arch_spa():
    peer = SPA(LOSSES[0], LOSSES[1:].T, seed=1)
    peer.compute()
    return peer.pvalues["consistent"]


def our_set(**options):
    return list(lm.model_confidence_set(LOSSES, **options).pvalues.values())


@pytest.mark.parametrize(
    ("name", "ours", "peer", "target"),
    [
        ("bootstrap set", lambda: our_set(**BOOTSTRAP), arch_set, 10),
        ("bootstrap SPA", lambda: lm.spa_test(LOSSES, **BOOTSTRAP).pvalue, arch_spa, 30),
        ("low-frequency set", our_set, arch_set, 20),
    ],
)
def test_against_arch(report, name, ours, peer, target):
    if name.startswith("bootstrap"):  # four standard errors of a difference, with 1000 draws each
        np.testing.assert_allclose(ours(), peer(), atol=4 * np.sqrt(0.5 / 1000))
    report.ratios(
        f"{name}, 20 models", 2000, least_seconds({"lmcore": ours, "arch": peer}), {"arch": target}
    )


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
@pytest.mark.parametrize("options", [{}, {"horizon": 22}, BOOTSTRAP], ids=str)
def test_200_models(report, options):
    program = f"""import re, time, lmcore
x, function = lmcore.simulate.arfima(5000, 0.0, size=200, rng=1), lmcore.model_confidence_set
start = time.perf_counter()
function(x, **{options})
print(time.perf_counter() - start)
print(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])"""
    seconds, peak = map(
        float, subprocess.check_output([sys.executable, "-P", "-c", program]).split()
    )
    line = f"{options!s:<36}{seconds:>6.2f} s{peak / 1024:>6.0f} MB"
    report.add("200 models of 5000 observations", line, 2, seconds < 2 and peak < 300 * 1024)
