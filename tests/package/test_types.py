"""What a caller's mypy and pyright see, from outside the package."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lmcore as lm

CALLER = """
from typing import Any, assert_type

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import lmcore as lm
from lmcore import forecast, multivariate, realized, simulate

Floats = NDArray[np.float64]
x = simulate.arfima(500, 0.3, rng=1)
batch = simulate.arfima(500, 0.3, size=4, rng=1)


def arrays(unknown: Floats) -> None:
    assert_type(lm.local_whittle(x).d, float)
    assert_type(lm.local_whittle(x=[1.0, 2.0], m=2).at_bound, bool)
    assert_type(lm.local_whittle(batch).d, Floats)
    assert_type(lm.local_whittle(batch).at_bound, NDArray[np.bool_])
    assert_type(lm.local_whittle(unknown).d, float | Floats)
    assert_type(lm.gph(x).confidence_interval().low, float)
    assert_type(lm.mean_test(x, "hac", workers=2).pvalue, float)
    assert_type(lm.mean_test(x).status, lm.Status)
    assert_type(lm.dm_test(x, x, x).se, float)
    assert_type(lm.dm_test(x, batch, batch).pvalue, Floats)
    assert_type(lm.bai_perron(x).n_breaks, int)
    assert_type(lm.fit_arfima(x).forecast(3).mean, Floats)
    assert_type(lm.variance_profile(batch).ks.pvalue, Floats)
    assert_type(lm.compare(x, {"a": x, "b": x}).tests["b"]["hac"].pvalue, float)
    assert_type(lm.model_confidence_set(batch).pvalues["model1"], float)
    assert_type(lm.estimate_mean(x), float)
    assert_type(lm.fracdiff(x, 0.3), Floats)
    assert_type(multivariate.mlws_test(batch).pvalue, float)
    assert_type(realized.measures(batch).variance, Floats)
    lm.local_whittle(x, m=[20, 40]).d.mean()

    lm.mean_test(x, method="hacc")  # refused
    lm.mean_test(unknown, d="gpph")  # refused
    lm.dm_test(x, x, x, method="efbb")  # refused
    lm.dm_test(x, x, x).pvalue.upper()  # refused
    lm.dm_test(unknown, unknown, unknown).pvalue.upper()  # refused
    lm.kpss_test(x, lag=3)  # refused
    lm.qu_test(x, nan_policy="omit")  # refused
    simulate.spurious(100, kind="shifts")  # refused
    forecast.ETS(trend="dampened")  # refused


def frames(column: pd.Series, frame: pd.DataFrame, anything: Any) -> None:
    assert_type(lm.local_whittle(column).d, float)
    assert_type(lm.local_whittle(frame).d, pd.Series)
    assert_type(lm.periodogram(column).ordinates, pd.Series)
    assert_type(lm.periodogram(frame).ordinates, pd.DataFrame)
    assert_type(lm.spa_test(frame).pvalue, float)
    assert_type(multivariate.cointegrating_vector(frame).beta, pd.Series)
    panel = lm.panel(frame, "id", "date")
    assert_type(lm.local_whittle(panel), lm.PanelResult)
    assert_type(lm.mean_test(panel, d=lm.gph(panel)), lm.PanelResult)
    assert_type(forecast.FI().fit(panel), lm.PanelResult)
    assert_type(lm.estimate_mean(panel), pd.Series)
    lm.mean_test(anything, method="hacc")  # refused
"""
CHECKERS = {
    "mypy": ["--strict", "--cache-dir", os.devnull],
    "pyright": ["--pythonpath", sys.executable],
}


@pytest.mark.once
@pytest.mark.parametrize("checker", CHECKERS)
def test_a_checker_sees_floats_and_arrays_and_refuses_wrong_choices(checker, tmp_path):
    pytest.importorskip(checker)
    # A copy among the installed packages' paths, since checkers cannot follow an editable build.
    shutil.copytree(
        Path(lm.__file__).parent,
        tmp_path / "site" / "lmcore",
        ignore=shutil.ignore_patterns("*.so", "*.pyd", "__pycache__"),
    )
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "caller.py").write_text(CALLER)
    done = subprocess.run(
        [sys.executable, "-m", checker, *CHECKERS[checker], "caller.py"],
        cwd=tmp_path / "own",
        env=os.environ
        | {"PYTHONPATH": str(tmp_path / "site"), "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"},
        capture_output=True,
        text=True,
    )
    found = {int(line) for line in re.findall(r"caller\.py:(\d+)[-:\d ]*error", done.stdout)}
    expected = {k for k, line in enumerate(CALLER.split("\n"), 1) if line.endswith("# refused")}
    assert found == expected, done.stdout + done.stderr
