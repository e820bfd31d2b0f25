"""Judge the loss-ratio test and the outlook on real forecasts: ./dev verdicts FOLDER.

It rewrites two tables and the calibration plot of docs/loss-ratios.md, and fails if a target is
missed. A call is made on the start of a pair, and is judged by the quarter of that length that
follows.
"""

import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pages import write_table
from real_forecasts import RealPair, own_models, published
from scipy import special

import lmcore as lm

CUTS = (0.41, 0.51, 0.64, 0.8)
COVERAGES = (0.3, 0.5, 0.7, 0.8, 0.9, 0.95)
RULES = {
    "hac": "HAC at 5%",
    "low-frequency": "Low-frequency test of the difference",
    "ratio": "Loss-ratio test",
    "verdict": 'The verdict\'s `"difference"`',
    "outlook": "Outlook above 90%",
}
# By set: its pairs, the fewest large ratios to find, and the largest Brier score.
SETS = {"Own models": (own_models, 40, 0.157), "Published": (published, 9, 0.163)}


def findings(first: Any, second: Any, horizon: int) -> dict[str, Any]:
    """Give the side that each rule calls, as 1 for the second, -1 or 0; and the predictions."""
    found = lm.compare_losses({"first": first, "second": second}, horizon)
    tests, ahead = found.tests["second"], found.outlooks["second"]
    side, sure = np.sign(tests["hac"].mean), max(ahead.probability, 1 - ahead.probability) > 0.9
    error = tests["hac"].standard_error * np.sqrt(1 + len(first) / ahead.ahead)
    return {
        **{name: side * (tests[name].pvalue < 0.05) for name in ("hac", "low-frequency")},
        "ratio": side * (found.ratio_tests["second"].pvalue < 0.05),
        "verdict": side * (found.outcomes["second"] == "difference"),
        "outlook": np.sign(ahead.probability - 0.5) * sure,
        "mean": tests["hac"].mean,
        "error": error,
        "prediction": ahead,
    }


def judged(pairs: Iterable[RealPair]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give a row for each whole pair with a ratio beyond 2, and one for each cut of each pair."""
    large, calls = [], []
    for horizon, first, second in pairs:
        if abs(np.log2(first.mean() / second.mean())) > 1:
            large.append(findings(first, second, horizon))
        for cut in (int(share * len(first)) for share in CUTS):
            row = findings(first[:cut], second[:cut], horizon)
            one, other = (x[cut : cut + cut // 4].mean() for x in (first, second))
            z = abs(one - other - row["mean"]) / row["error"]
            row["won"], row["Outlook"] = one > other, row["prediction"].probability
            row["Normal"] = special.ndtr(row["mean"] / row["error"])
            for coverage in COVERAGES:
                low, high = row["prediction"].interval(coverage)
                row[f"Outlook {coverage}"] = low <= one / other <= high
                row[f"Normal {coverage}"] = z <= special.ndtri((1 + coverage) / 2)
            calls.append(row)
    return pd.DataFrame(large), pd.DataFrame(calls)


def right(calls: pd.DataFrame, rule: str) -> float:
    """Give the share of a rule's calls that came true."""
    made = calls[calls[rule] != 0]
    return float(np.mean((made[rule] > 0) == made.won))


def brier(calls: pd.DataFrame, method: str) -> float:
    """Give the mean squared error of the probabilities."""
    return float(np.mean((calls[method] - calls.won) ** 2))


def misses(name: str, large: pd.DataFrame, calls: pd.DataFrame) -> list[str]:
    """Name the targets that a set misses."""
    _, fewest, worst = SETS[name]
    targets = {
        "large ratios found": np.count_nonzero(large.ratio) >= fewest,
        "the test's calls": right(calls, "ratio") >= 0.9,
        "coverage": 0.87 <= calls["Outlook 0.9"].mean() <= 0.93,
        "Brier score": brier(calls, "Outlook") <= worst,
        "the outlook's calls": right(calls, "outlook") >= 0.93,
    }
    return [f"{name}: {target}" for target, met in targets.items() if not met]


def write_tables(results: dict[str, tuple[pd.DataFrame, pd.DataFrame]]) -> None:
    """Put the figures into the manual, and print them."""
    rules = [["Rule"], *([title] for title in RULES.values())]
    methods = [["Prediction"], ["Normal, with a HAC variance"], ["Outlook"]]
    for name, (large, calls) in results.items():
        rules[0] += [f"{name}: found, of {len(large)}", f"Calls, of {len(calls)}", "Right"]
        for line, rule in zip(rules[1:], RULES, strict=True):
            line += [str(np.count_nonzero(x[rule])) for x in (large, calls)]
            line.append(f"{right(calls, rule):.1%}")
        methods[0] += [f"{name}: the 90% interval covers", "Brier score"]
        for line, method in zip(methods[1:], ("Normal", "Outlook"), strict=True):
            line += [f"{calls[f'{method} 0.9'].mean():.1%}", f"{brier(calls, method):.3f}"]
    for lines in (rules, methods):
        print(*(" | ".join(line) for line in lines), "", sep="\n")
        write_table("loss-ratios.md", lines)


def draw(results: dict[str, tuple[pd.DataFrame, pd.DataFrame]]) -> None:
    """Set what was predicted against what happened."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import PercentFormatter

    figure = Figure((8, 3.4), layout="constrained")
    chances, intervals = figure.subplots(1, 2)
    for k, (name, (_, calls)) in enumerate(results.items()):
        for method, style in (("Outlook", "o-"), ("Normal", ".:")):
            chance = np.maximum(calls[method], 1 - calls[method])
            frame = pd.DataFrame({"said": chance, "true": (calls[method] > 0.5) == calls.won})
            means = frame.groupby(np.digitize(chance, (0.6, 0.7, 0.8, 0.9, 0.97))).mean()
            label = f"{name}: {'outlook' if method == 'Outlook' else 'normal, HAC'}"
            chances.plot(means.said, means.true, style, color=f"C{k}", markersize=4)
            covered = [calls[f"{method} {coverage}"].mean() for coverage in COVERAGES]
            intervals.plot(COVERAGES, covered, style, color=f"C{k}", markersize=4, label=label)
    chances.set(xlabel="stated chance that the favourite wins", ylabel="how often it won")
    intervals.set(xlabel="stated coverage of the interval", ylabel="how often it covered")
    for ax in (chances, intervals):
        ax.axline((0.5, 0.5), slope=1, color="black", linewidth=0.7)
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(PercentFormatter(1, 0))
    intervals.legend(frameon=False, fontsize=8)
    figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "calibration.png", dpi=110)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: ./dev verdicts FOLDER")
    warnings.simplefilter("ignore", lm.LmcoreWarning)
    results = {name: judged(pairs(Path(sys.argv[1]))) for name, (pairs, *_) in SETS.items()}
    write_tables(results)
    draw(results)
    if missed := [miss for name, found in results.items() for miss in misses(name, *found)]:
        sys.exit(f"Missed: {'; '.join(missed)}.")
