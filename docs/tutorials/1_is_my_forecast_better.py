"""
Is my forecast better?
======================

A fractionally integrated model (FI) forecasts US inflation with smaller errors than its rivals do.
Is that skill, or luck? We make the forecasts, look at the losses, and test. :doc:`/ideas` explains
the terms.
"""

# %%
# The data
# --------
# Year-on-year inflation of consumer prices, from the U.S. Bureau of Labor Statistics. It stays high
# or low for many years on end, and so may the errors of a forecast.

from textwrap import fill

import matplotlib.pyplot as plt

import lmcore as lm
from lmcore import forecast

inflation = 100 * lm.datasets.us_cpi().pct_change(12)["1948":]
plt.figure(figsize=(8, 3))
plt.plot(inflation)
plt.ylabel("percent a year")

# %%
# The forecasts
# -------------
# A backtest fits each model to the last 15 years, forecasts one month, moves on a month and
# repeats. The benchmark says that inflation will not change, and AR is an autoregression.

models = {"no change": forecast.NoChange(), "AR": forecast.AR(), "FI": forecast.FI()}
backtest = forecast.backtest(inflation, models, window=180, horizons=1)
actual = backtest.actual[1]
forecasts = {name: table[1] for name, table in backtest.forecasts.items()}

# %%
# From here on we need only outcomes and forecasts, so yours may come from anywhere. A curve rises
# while that model beats the benchmark. Both gain much of their lead in two episodes.

lm.plot.cumulative_loss(actual, forecasts)

# %%
# The verdict
# -----------
# The usual Diebold-Mariano test counts each month as fresh evidence. The low-frequency test allows
# for gains that persist, and is far less sure.

for method in ("dm", "low-frequency"):
    test = lm.dm_test(actual, forecasts["no change"], forecasts["FI"], method=method)
    print(f"{method}: p = {test.pvalue:.1g}")

# %%
# `lmcore.compare` follows the second, and puts it in words.

against_no_change = lm.compare(actual, {name: forecasts[name] for name in ("no change", "FI")})
print(fill(against_no_change.verdict))

# %%
# Against the autoregression, the data cannot decide. That does not make the two equally good: the
# interval says how large the gap may be.

against_ar = lm.compare(actual, {name: forecasts[name] for name in ("AR", "FI")})
print(fill(against_ar.verdict))

# %%
# With your own forecasts
# -----------------------
# * For forecasts h steps ahead, pass ``horizon=h``. Their errors overlap, which would otherwise
#   pass for memory. See :doc:`/comparing-forecasts`.
# * With three or more, use the ranking of :doc:`/many-forecasts`, which allows for their number.
# * From a file, run ``lmcore compare forecasts.csv --actual y --forecasts old new``.
