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
# The usual Diebold-Mariano test counts each month as fresh evidence. `lmcore.compare` allows for
# gains that persist. Its verdict gives the gain, says whether it holds in the long run, and says
# what to expect next. Against no change, FI has a clear win.

against_no_change = lm.compare(actual, {name: forecasts[name] for name in ("no change", "FI")})
print(fill(against_no_change.verdict))

# %%
# Against the autoregression, the data cannot settle the long run. That does not make the two
# equally good: the interval says how large the gain may be.

against_ar = lm.compare(actual, {name: forecasts[name] for name in ("AR", "FI")})
print(fill(against_ar.verdict))

# %%
# Which one for next year?
# ------------------------
# You must choose a forecast all the same. The outlook gives the chance that FI has the lower mean
# squared error over the months to come. Over a short period, luck decides more.

losses = lm.losses(actual, forecasts)
for months in (12, 60, 240):
    chance = lm.outlook(losses["AR"], losses["FI"], ahead=months).probability
    print(f"{months} months: {chance:.0%}")

# %%
# With your own forecasts
# -----------------------
# * For forecasts h steps ahead, pass ``horizon=h``. Their errors overlap, which would otherwise
#   pass for memory. See :doc:`/comparing-forecasts`.
# * With three or more, use the ranking of :doc:`/many-forecasts`, which allows for their number.
# * If you have scores, or the table of a cross-validation, see :doc:`/forecast-tables`.
# * From a file, run ``lmcore compare forecasts.csv --actual y --forecasts old new``.
