"""
Does this series have long memory?
==================================

Slowly fading autocorrelations are not enough, since shifts in the mean produce them too. We try the
tools on two series whose truth we know, and then on monthly US inflation.
"""

# %%
# Two persistent series
# ---------------------
# The first has the memory d = 0.4. The second has none: it is noise around a level that switches.

from textwrap import fill

import matplotlib.pyplot as plt
import numpy as np

import lmcore as lm

series = {
    "long memory": lm.simulate.arfima(3000, d=0.4, rng=4),
    "level shifts": lm.simulate.spurious(3000, "markov-mean", rng=2),
}
figure, (paths, correlations) = plt.subplots(2, 2, figsize=(8, 5), layout="constrained")
for (name, x), above, below in zip(series.items(), paths, correlations, strict=True):
    above.plot(x, linewidth=0.3)
    above.set_title(name)
    lm.plot.autocorrelations(x, max_lag=100, ax=below)

# %%
# Estimate d, with several bandwidths
# -----------------------------------
# Local Whittle estimates d from the m lowest frequencies. True memory gives about the same d for
# any m. Level shifts live at the very lowest, so their d falls as m grows.

figure, axes = plt.subplots(1, 2, figsize=(8, 3), sharey=True, layout="constrained")
for (name, x), ax in zip(series.items(), axes, strict=True):
    lm.plot.bandwidths(x, ax=ax).set_title(name)

# %%
# Test twice
# ----------
# The LM test asks whether there is memory at all, and finds it in both. Qu's test asks
# whether that memory is true, and tells them apart. Hou and Perron's d allows for shifts.

for name, x in series.items():
    short, true = lm.lm_test(x).pvalue, lm.qu_test(x, prewhiten="extended").pvalue
    d, robust = lm.local_whittle(x).d, lm.hou_perron(x).d
    print(f"{name}: short memory p = {short:.3f}, true memory p = {true:.3f}")
    print(f"    d = {d:.2f}, or {robust:.2f} allowing for shifts")

# %%
# A real series
# -------------
# Take monthly inflation, less its seasonal means. `lmcore.memory_report` runs all of the above and
# more. Print the report itself to see its tables.

inflation = 1200 * np.log(lm.datasets.us_cpi()).diff()["1948":]
inflation -= inflation.groupby(inflation.index.month).transform("mean")
report = lm.memory_report(inflation)
print(fill(report.verdict))

# %%
# The answer is mixed, as it often is: there is persistence, and shifts account for some of it. (LW
# is local Whittle, HP is Hou and Perron's estimator, and LPWN one that allows for noise.) Least
# squares dates the shifts, although it would find some in true long memory too.

lm.plot.breaks(lm.bai_perron(inflation), inflation, ax=plt.figure(figsize=(8, 3)).subplots())

# %%
# :doc:`/diagnostics` has the size and power of these tests, and :doc:`/estimators` says which
# estimator suits which series.
