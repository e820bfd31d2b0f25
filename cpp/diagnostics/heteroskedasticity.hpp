// Tests of a constant variance, on the squares of a series.
#pragma once

#include "series/series_task.hpp"
#include "variance/long_run_variance.hpp"

namespace lmcore {

inline constexpr std::array kProfileColumns = {"ks", "cvm", "kuiper", "ad"};

// The Kolmogorov-Smirnov, Cramer-von Mises, Kuiper and Anderson-Darling statistics of Cavaliere and
// Taylor (2007), which are (3.16) to (3.19) of Will (2018); with `profile`, then its n values.
Task variance_profile_task(size_t n, bool demean, KernelOptions kernel, bool profile);

// Engle's (1982) statistic: the sample size times R^2, in the regression on these lags.
Task arch_task(size_t n, bool demean, size_t lags);

}  // namespace lmcore
