// Tests of one forecast. They run on the outcomes, and `forecasts` has a series for each of those.
// A pair that leaves the statistic undefined has Status::kConstant.
#pragma once

#include "series/series_task.hpp"

namespace lmcore {

// Mincer and Zarnowitz (1969), with Bartlett's weights or the classical covariance. The columns are
// the Wald statistic, the intercept, the slope, their standard errors, and R squared.
Task mincer_zarnowitz_task(SourcePtr forecasts, size_t lags, bool classical);

// Pesaran and Timmermann (1992). The statistic, the share of equal signs, and that share by chance.
Task pesaran_timmermann_task(SourcePtr forecasts);

}  // namespace lmcore
