"""Estimate the size of the robust tests in bounded memory: python size_study.py [REPLICATIONS]."""

import sys
from functools import partial

import lmcore as lm


def main(replications: int) -> None:
    """Print the rejection rates at the 5% level, for FI(0.3) and n = 250."""
    process = partial(lm.simulate.arfima, n=250, d=0.3)
    tests = ["mac", "efb", "efb-calibrated"]
    result = lm.montecarlo.run(process, tests, replications, rng=1, keep_values=False)
    for row in result.rejection_rates(0.05):
        print(f"{row['statistic']}: {row['rate']:.2%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
