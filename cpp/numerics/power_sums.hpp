// The sums of the first four powers of finite numbers, without any rounding. Exact sums do not
// depend on the order or the grouping of their terms, and so not on how a run was divided.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace lmcore {

// The sum of digits[k] 2^(exponent + 32 k).
struct ExactSum {
  int exponent = 0;
  std::vector<std::int64_t> digits;
};

// Values that are not finite are left out.
std::array<ExactSum, 4> power_sums(const double* values, std::size_t count);

}  // namespace lmcore
