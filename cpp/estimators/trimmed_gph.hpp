// Log-periodogram regression without the lowest frequencies (McCloskey and Perron 2013).
#pragma once

#include "estimators/estimator.hpp"

namespace lmcore {

// It uses frequencies first..m. If `adaptive`, `first` then follows the estimate until that
// settles. The detail is the first frequency used.
Method trimmed_gph_method(size_t n, std::vector<size_t> bandwidths, size_t first, bool adaptive);

}  // namespace lmcore
