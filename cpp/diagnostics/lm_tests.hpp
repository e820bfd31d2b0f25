// Lagrange multiplier tests of a value of d: Will (2018), section 3.1. Each gives one number, which
// is standard normal under the null hypothesis and large if d is higher.
#pragma once

#include "diagnostics/null_filter.hpp"
#include "series/series_task.hpp"
#include "variance/long_run_variance.hpp"

namespace lmcore {

// (3.10), which skips `skipped` lags.
Task robust_lm_task(size_t n, NullHypothesis null, size_t skipped, KernelOptions kernel);

// (3.6), with p = 0 or 1.
Task tanaka_task(size_t n, NullHypothesis null, size_t p);

// The signed root of (3.7), after an AR(p).
Task breitung_hassler_task(size_t n, NullHypothesis null, size_t p);

// (3.8), from lag k on, with `lags` lags in its variance.
Task hcl_task(size_t n, NullHypothesis null, size_t k, size_t lags);

// (3.9), with p lags.
Task augmented_lm_task(size_t n, NullHypothesis null, size_t p);

}  // namespace lmcore
