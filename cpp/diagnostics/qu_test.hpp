// The test of Qu (2011) against spurious long memory: Will (2018), equation (4.9).
#pragma once

#include "numerics/minimise.hpp"
#include "series/series_task.hpp"

namespace lmcore {

// Writes W and the local Whittle estimate. The supremum runs from frequency `first` to m.
void qu_test(const Source& source, size_t m, size_t first, Interval bounds, bool single,
             size_t workers, double* output, Status* status);

// A draw from the limit of W, from m standard normals: their residuals on a constant and the log
// frequencies stand for the ordinates' deviations.
Task qu_limit_task(size_t m, size_t first);

}  // namespace lmcore
