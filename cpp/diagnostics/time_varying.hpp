// The kernel estimators of Giraitis, Kapetanios and Yates (2014): Will (2018), (4.18) to (4.20).
#pragma once

#include "series/series_task.hpp"

namespace lmcore {

enum class SmoothingKernel { kFlat, kEpanechnikov, kGaussian };

// Gives n values each of the attractor, the AR coefficient, the intercept, their three standard
// errors, and the residuals. All but the attractor are NaN where the series is locally constant.
Task time_varying_task(size_t n, SmoothingKernel kernel, double bandwidth);

// The residuals alone, with zeros for the first and for those that are undefined. Without
// `attractor`, the mean of the whole series stands in for it.
Task time_varying_residual_task(size_t n, SmoothingKernel kernel, double bandwidth, bool attractor);

}  // namespace lmcore
