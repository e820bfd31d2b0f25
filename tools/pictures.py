"""Draw the pictures of the README and of the page of ideas: ./dev pictures."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

import lmcore as lm

FOLDER = Path(__file__).parents[1] / "docs" / "images"
TESTS = {"Diebold-Mariano": "dm", "HAC": "hac", "EFB": "efb", "low-frequency": "low-frequency"}


def memory() -> Figure:
    """Show the same shocks under three kinds of dependence, with their running means."""
    figure = Figure((8, 3.2), layout="constrained")
    axes = figure.subplot_mosaic([["0", "lags"], ["1", "lags"], ["2", "lags"]], width_ratios=[3, 2])
    models = {"white noise": (0.0, []), "AR(1) of 0.67": (0.0, [0.67]), "d = 0.4": (0.4, [])}
    for k, (name, (d, ar)) in enumerate(models.items()):
        path = lm.simulate.arfima(2000, d, ar, kind="truncated", rng=4)
        axes[str(k)].plot(path, color=f"C{k}", linewidth=0.3)
        axes[str(k)].plot(np.convolve(path, np.ones(100) / 100, "same"), "k", linewidth=1)
        axes[str(k)].set(xticks=[], yticks=[], xlim=(0, 2000), ylim=(-4, 4))
        gamma = lm.simulate.arfima_autocovariance(50, d, ar)
        axes["lags"].plot(gamma / gamma[0], label=name)
    axes["lags"].set(xlabel="lag", ylabel="autocorrelation")
    axes["lags"].legend(frameon=False)
    return figure


def size_and_power(n: int = 1000, replications: int = 20_000) -> Figure:
    """Set the size of four tests beside their power, which is as in docs/choosing-a-test.md."""
    figure, memories = Figure((8, 2.5), layout="constrained"), np.linspace(0, 0.4, 5)
    panels = figure.subplots(1, 2, sharey=True)
    titles = ("Size: the forecasts are equally good", "Power: they differ by 4 standard errors")
    for ax, title, gap in zip(panels, titles, (0, 4), strict=True):
        rates = []
        for d in memories:
            gamma = lm.simulate.arfima_autocovariance(n - 1, d)
            deviation = np.sqrt(2 * gamma @ np.arange(n, 0, -1) - n * gamma[0]) / n
            z = gap * deviation + lm.simulate.arfima(n, d, size=replications, rng=1)
            rates.append([np.mean(lm.mean_test(z, test).pvalue < 0.05) for test in TESTS.values()])
        ax.plot(memories, rates, marker=".", label=list(TESTS))
        ax.set(xlabel=f"memory d of {n} loss differentials", xticks=memories)
        ax.set_title(title, fontsize=10)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    panels[0].axhline(0.05, color="black", linestyle=":", linewidth=1)
    panels[0].set_ylabel("rejected at the 5% level")
    panels[1].legend(frameon=False, ncols=2, fontsize=9, loc="lower center")
    return figure


if __name__ == "__main__":
    for draw in (memory, size_and_power):
        draw().savefig(FOLDER / f"{draw.__name__.replace('_', '-')}.png", dpi=110)
