"""Estimate the size of two robust tests in bounded memory: python size_study.py [REPLICATIONS]."""

import sys
import warnings

import lmcore as lm

CHUNK = 2000


def main(replications: int) -> None:
    """Print the rejection rates of MAC and EFB at the 5% level, for FI(0.3) and n = 250."""
    warnings.simplefilter("ignore", lm.BoundaryWarning)  # some estimates of d pass 0.49
    rejections = {"mac": 0, "efb": 0}
    for start in range(0, replications, CHUNK):
        # With start=, the draws do not depend on the size of the chunks.
        size = min(CHUNK, replications - start)
        z = lm.simulate.arfima(250, 0.3, size=size, rng=1, start=start, workers=-1)
        mac = lm.mean_test(z, "mac", workers=-1)
        efb = lm.mean_test(z, "efb", d=mac.d, workers=-1)
        for result in (mac, efb):
            rejections[result.method] += (result.pvalue < 0.05).sum()
    for method, count in rejections.items():
        print(f"{method}: {count / replications:.2%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
