"""Studies that worker processes can import, and a way to compare results bit by bit."""

import os
import time
from functools import partial
from pathlib import Path

import numpy as np

import lmcore as lm


def random_walk_noise(size, rng, n=64, scale=0.1):
    return rng.standard_normal((size, n)) + scale * np.cumsum(rng.standard_normal((size, n)), 1)


def resampled_mean(x, rng):
    return {"mean": (x @ rng.dirichlet(np.ones(x.shape[1]))), "noise": rng.random(len(x))}


def sometimes_fails(x):
    if (x[:, 0] > 2).any():
        raise ZeroDivisionError
    return np.where(x[:, 1] > 2, np.nan, x[:, 2])


def slow_mean(x):
    time.sleep(0.02)
    return x.mean(axis=1)


def kills_its_worker_once(x, marker):
    """The first worker to see a large first value dies without a word."""
    if x[0, 0] > 1:
        try:
            Path(marker).touch(exist_ok=False)
        except FileExistsError:
            pass
        else:
            os.kill(os.getpid(), 9)
    return x.mean(axis=1)


STUDIES = {
    "fused": {
        "process": partial(lm.simulate.arfima, kind="truncated"),
        "statistics": {
            "mac": "mac",
            "efb": "efb",
            "calibrated": "efb-calibrated",
            "mqs": partial(lm.mean_test, kernel="mqs", d=0.2),
        },
        "grid": {"n": [100, 101], "d": [0.3]},
    },
    "mixed": {
        "process": partial(lm.simulate.arfima, 80, 0.2, [0.3]),
        "statistics": {
            "gph": "gph",
            "bootstrap": partial(lm.lm_test, method="wild-bootstrap", p=0, draws=19),
            "efb": partial(lm.mean_test, d=lm.gph),
        },
    },
    "own": {
        "process": random_walk_noise,
        "statistics": [resampled_mean, "hac"],
        "grid": {"scale": [0.0, 0.2]},
        "common_draws": False,
    },
}


def content(result):
    """Everything that a result holds, in a form that == compares exactly."""
    parts = [result.table().to_csv(), result.summary().to_csv(), result.failures().to_csv()]
    if result._manifest.study["keep_values"]:
        for row in result.summary():
            parts.append(result.values(row["statistic"], row["field"]).tobytes())
    return parts
