// Tests of short memory from the partial sums, over a Bartlett long-run variance.
#pragma once

#include "series/series_task.hpp"

namespace lmcore {

enum class PartialSumTest { kKpss, kLo, kRescaledVariance };
enum class LagRule { kGiven, kAndrews, kHobijn };

// Columns: the statistic and the number of lags. With `trend`, a straight line is removed first.
Task partial_sum_task(size_t n, PartialSumTest test, bool trend, LagRule rule, size_t lags);

}  // namespace lmcore
