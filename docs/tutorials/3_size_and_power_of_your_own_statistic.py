"""
A size and power study of your own statistic
============================================

A test should reject a true hypothesis in 5% of samples, and a false one often. We write a test of
a zero mean, measure both rates, and simulate critical values that mend it.
"""

# %%
# The statistic
# -------------
# Cut the sample into eight blocks, and run a t test on their means. A statistic takes a batch, with
# one series in each row. The field ``pvalue`` makes it a test.

from functools import partial

import matplotlib.pyplot as plt
import numba
import numpy as np
from scipy import stats

import lmcore as lm


def block_test(x):
    means = x.reshape(len(x), 8, -1).mean(axis=2)
    t = np.sqrt(8) * means.mean(axis=1) / means.std(axis=1, ddof=1)
    return {"statistic": t, "pvalue": 2 * stats.t(7).sf(abs(t))}


# %%
# Size
# ----
# The runner draws each design of the grid, and gives all the tests the same samples. Ours holds its
# level without memory, and loses it as d grows, because the blocks' means are then correlated.

tests = {"blocks": block_test, "low-frequency": "low-frequency"}
grid = {"n": 400, "d": [0.0, 0.1, 0.2, 0.3, 0.4]}
size = lm.montecarlo.run(lm.simulate.arfima, tests, 10_000, rng=1, grid=grid)
print(size.rejection_rates(0.05))
lm.plot.rejection_curves(size)

# %%
# Power
# -----
# A process of your own takes ``size``, ``rng`` and the keywords of the grid. A test that rejects
# too often looks powerful for that reason alone. So the right panel gives each test the cutoff at
# which it has exactly 5% under the null hypothesis.


def shifted(size, rng, shift):
    return shift + lm.simulate.arfima(400, d=0.2, size=size, rng=rng)


power = lm.montecarlo.run(shifted, tests, 5000, rng=1, grid={"shift": np.linspace(0, 0.8, 9)})
figure, (raw, adjusted) = plt.subplots(1, 2, figsize=(8, 3.5), sharey=True, layout="constrained")
lm.plot.rejection_curves(power, ax=raw)
lm.plot.rejection_curves(power, null={"shift": 0}, ax=adjusted)

# %%
# Critical values, at speed
# -------------------------
# Ours does well at the right cutoff, but that cutoff depends on d. Written for one series and
# compiled, the statistic runs inside lmcore's own loop, and nothing but a summary is kept.


@numba.njit
def absolute_t(x):
    means = x.reshape(8, -1).sum(axis=1)
    return np.sqrt(7) * abs(means.mean()) / means.std()


compiled = lm.montecarlo.compiled(absolute_t)
run = partial(lm.montecarlo.run, keep_values=False, quantiles=True, progress=False)
null = run(lm.simulate.arfima, compiled, 100_000, rng=1, grid=grid)
print(null.quantile_table(probabilities=0.95))

# %%
# At d = 0 that is the 2.36 of Student's t, as it should be. For studies that take hours, add
# ``checkpoint="folder"`` to resume after a crash, or spread the work over a cluster: see
# :doc:`/monte-carlo`.
