// The wild bootstrap score test of Cavaliere, Nielsen and Taylor (2015): Will (2018),
// section 3.1.1.
#pragma once

#include "diagnostics/null_filter.hpp"
#include "runtime/order_range.hpp"
#include "series/series_task.hpp"

namespace lmcore {

struct BootstrapOptions {
  OrderRange p, q;
  size_t draws;
  std::uint64_t key;
};

inline constexpr std::array kBootstrapColumns = {"statistic", "greater", "less",
                                                 "two-sided", "p",       "q"};

// Gives the statistic; how many draws are at least as high, as low, and as far from zero; p; and q.
Task wild_bootstrap_task(size_t n, NullHypothesis null, BootstrapOptions options);

}  // namespace lmcore
