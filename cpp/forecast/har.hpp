// Heterogeneous autoregressions (Corsi 2009): regressions on averages over several spans.
#pragma once

#include "forecast/forecaster.hpp"

namespace lmcore {

inline constexpr double kMonth = 22;  // trading days

// What is done to an average a. The VIX is an annual volatility.
enum class Transform {
  kNone,
  kLogMonthly,       // log(22 a)
  kLog1pMonthly,     // log(1 + 22 a)
  kNegativeMonthly,  // min(22 a, 0)
  kLogImplied,       // log(a^2 / 12)
  kRootTimesSeries,  // sqrt(a) times the last value of the series
};

// The average of the last `span` values of one row of the data.
struct HarTerm {
  size_t row, span;
  Transform transform;
};

struct HarOptions {
  std::vector<HarTerm> terms;
  // A direct model regresses the average over the horizon, after `target`. Otherwise the terms are
  // plain averages of row 0, and the regression of the next value is iterated.
  bool direct;
  Transform target;
  size_t most_pairs;  // the latest pairs of a window that are used
};

// Parameters: the intercept, sigma, and a coefficient for each term.
ForecastModel har_model(HarOptions options);

}  // namespace lmcore
