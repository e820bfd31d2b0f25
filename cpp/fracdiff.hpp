#pragma once

#include "source.hpp"
#include "status.hpp"

namespace lmcore {

// (1 - L)^d with zeros before the sample. `d` holds one order, or one for each series.
void fracdiff(const Source& source, const double* d, bool one_per_series, size_t workers,
              double* output, Status* status);

}  // namespace lmcore
