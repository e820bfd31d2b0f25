// What may be done to a series before the test of Qu (2011). Each task gives n values.
#pragma once

#include "arma/arfima_fit.hpp"
#include "series/series_task.hpp"

namespace lmcore {

// Removes the ARMA part of an ARFIMA fit, and leaves its long memory (Qu 2011).
Task short_memory_task(size_t n, ArfimaOptions model);

// The residuals of an ARFIMA fit, each divided by the standard deviation of its regime. The regimes
// come from sequential tests for shifts in the squared residuals (Will 2018, section 4.3).
Task rescaled_residual_task(size_t n, ArfimaOptions model, size_t min_size,
                            std::vector<double> critical);

// The series less its mean, differenced by an estimate of d (Kruse 2015).
Task differenced_task(size_t n, Method estimator);

}  // namespace lmcore
