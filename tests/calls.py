"""Each function of one data argument, reduced to its main numbers."""

import lmcore as lm

ALONG_TIME = {
    "periodogram": lambda x, **options: lm.periodogram(x, **options).ordinates,
    "autocovariance": lm.autocovariance,
    "fracdiff": lambda x, **options: lm.fracdiff(x, 0.4, **options),
}
SCALE_FREE = {
    "local_whittle": lambda x, **options: lm.local_whittle(x, **options).d,
    **{
        method: lambda x, method=method, **options: lm.mean_test(x, method, **options).statistic
        for method in ("dm", "hac", "fixed-b", "mac")
    },
    "efb": lambda x, **options: lm.mean_test(x, **options).pvalue,
    "efb qs": lambda x, **options: lm.mean_test(x, kernel="qs", d=0.1, **options).statistic,
}
PER_SERIES = {
    "long_run_variance": lambda x, **options: (
        lm.long_run_variance(x, "qs", "nw94", True, **options).variance
    ),
    "mac_variance": lambda x, **options: lm.mac_variance(x, **options).variance,
    **SCALE_FREE,
}
CALLS = ALONG_TIME | PER_SERIES
