"""Each function of one data argument, reduced to its main numbers."""

import warnings
from functools import partial

import lmcore as lm
from lmcore._estimators.lookup import estimators

ESTIMATORS = {
    "local_whittle": lm.local_whittle,
    **{taper: partial(lm.local_whittle, taper=taper) for taper in ("hc", "cosine", "kolmogorov")},
    "gph": lm.gph,
    "polynomial": lm.local_polynomial_whittle,
    "adaptive": partial(lm.adaptive_local_polynomial_whittle, max_smoothness=3),
    "lpwn": lm.lpwn,
    "hou_perron": lm.hou_perron,
    "exact": lm.exact_local_whittle,
    "two_step": partial(lm.two_step_local_whittle, trend=1),
    "whittle": partial(lm.whittle, max_p=2),
    "global_whittle": lm.global_whittle,
}
# Any other estimator of lmcore joins by itself, with its defaults.
_COVERED = [lm.fit_arfima, *(getattr(given, "func", given) for given in ESTIMATORS.values())]
ESTIMATORS |= {
    name: function for name, function in estimators().items() if function not in _COVERED
}


def memory_by(estimator):
    def call(x, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", lm.BoundaryWarning)
            warnings.simplefilter("ignore", lm.NearTieWarning)
            return estimator(x, **options).d

    return call


ALONG_TIME = {
    "periodogram": lambda x, **options: lm.periodogram(x, **options).ordinates,
    "autocovariance": lm.autocovariance,
    "fracdiff": lambda x, **options: lm.fracdiff(x, 0.4, **options),
}
SCALE_FREE = {
    **{name: memory_by(estimator) for name, estimator in ESTIMATORS.items()},
    **{
        method: lambda x, method=method, **options: lm.mean_test(x, method, **options).statistic
        for method in ("dm", "hac", "fixed-b", "mac", "low-frequency")
    },
    **{
        method: lambda x, method=method, **options: lm.lm_test(x, method, **options).statistic
        for method in ("robust", "tanaka", "breitung-hassler", "hcl", "augmented")
    },
    **{
        f"qu_test {name}": lambda x, name=name, **options: (
            lm.qu_test(x, prewhiten=name, **options).statistic
        )
        for name in (None, "kruse", "extended", "random-coefficient")
    },
    **{
        f"hurst {method}": memory_by(partial(lm.hurst, method=method))
        for method in ("whittle", "dfa", "rs", "wavelet", "aggregated-variance")
    },
    **{
        test.__name__: lambda x, test=test, **options: test(x, **options).pvalue
        for test in (lm.kpss_test, lm.lo_test, lm.vs_test)
    },
    "variance_profile": lambda x, **options: lm.variance_profile(x, **options).ad.pvalue,
    "arch_test": lambda x, **options: lm.arch_test(x, 3, **options).statistic,
    "efb": lambda x, **options: lm.mean_test(x, **options).pvalue,
    "efb qs": lambda x, **options: lm.mean_test(x, kernel="qs", d=0.1, **options).statistic,
}
PER_SERIES = {
    "long_run_variance": lambda x, **options: (
        lm.long_run_variance(x, "qs", "nw94", True, **options).variance
    ),
    "mac_variance": lambda x, **options: lm.mac_variance(x, **options).variance,
    "bai_perron": lambda x, **options: lm.bai_perron(x, 2, **options).rss,
    "fit_arfima": memory_by(partial(lm.fit_arfima, p=1)),
    "reml": memory_by(partial(lm.fit_arfima, method="reml")),
    "estimate_mean": lambda x, **options: lm.estimate_mean(x, **options),
    **{
        name: lambda x, model=model, **options: model.fit(x, **options).parameters["sigma"]
        for name, model in {
            "FI": lm.forecast.FI(None),
            "AR": lm.forecast.AR(),
            "HAR": lm.forecast.HAR(),
            "ETS": lm.forecast.ETS(),
        }.items()
    },
    **SCALE_FREE,
}
CALLS = ALONG_TIME | PER_SERIES
