// When one forecast gained its lead over another.
#pragma once

#include "series/series_task.hpp"

namespace lmcore {

inline constexpr size_t kHistoryPeriods = 10;

// For a loss differential: the number of equal periods in which its sum has the sign of its mean;
// and the first and last date of an episode that carries most of the sum, with its share. These
// three are NaN if there is none. Last, how many periods in a row at the end have the other sign.
Task history_task(size_t n);

}  // namespace lmcore
