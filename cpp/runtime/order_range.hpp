#pragma once

#include <cstddef>

namespace lmcore {

// The orders tried, and what each coefficient adds to n times the log variance.
struct OrderRange {
  std::size_t lowest, highest;
  double penalty;
};

}  // namespace lmcore
