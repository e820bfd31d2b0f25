"""bai_perron beside R's strucchange, if R has that package."""

import shutil
import subprocess
import timeit

import numpy as np
import pytest

import lmcore as lm

SCRIPT = """
    if (!requireNamespace("strucchange", quietly = TRUE)) quit(status = 3)
    y <- scan("stdin", quiet = TRUE)
    seconds <- system.time(fit <- strucchange::breakpoints(y ~ 1, h = 0.15, breaks = 5))[[3]]
    cat(seconds, strucchange::breakpoints(fit, breaks = 5)$breakpoints)
"""


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_five_breaks(report):
    y = lm.simulate.arfima(2000, 0.0, rng=1) + np.arange(2000) // 450 % 2
    data = "\n".join(map(repr, y.tolist()))
    run = subprocess.run(
        ["Rscript", "-e", SCRIPT.strip().replace("\n", ";")],
        input=data,
        capture_output=True,
        text=True,
    )
    if run.returncode == 3:
        pytest.skip("needs the R package strucchange")
    seconds, *dates = map(float, run.stdout.split())
    assert list(lm.bai_perron(y, 5).breaks) == dates
    ours = min(timeit.repeat(lambda: lm.bai_perron(y), number=1, repeat=20))
    report.ratios(
        "bai_perron", y.size, {"lmcore": ours, "strucchange": seconds}, {"strucchange": 500}
    )
