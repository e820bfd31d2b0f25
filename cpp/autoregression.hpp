// Autoregressions by least squares, each order on its own sample t = p + 1 .. n.
#pragma once

#include <vector>

#include "autocovariance.hpp"
#include "order_range.hpp"

namespace lmcore {

// Below this share of its sum of squares, what is left of a regressor is rounding error.
inline constexpr double kCollinear = 1e-12;

struct ArModel {
  double intercept = 0, sigma = 0;
  std::vector<double> ar;

  // Writes values[size .. size + steps - 1].
  void extend(double* values, size_t size, size_t steps) const;
  // For a model of this series in working units: its intercept and its forecasts in the units of
  // the data. `errors` may be null.
  double intercept_for(const Centred& series) const;
  void predict(const Centred& series, const std::vector<size_t>& horizons, Buffer<double>& scratch,
               double* means, double* errors) const;
  // The standard deviations of the forecast errors of (1 - L)^-d applied to this process.
  void forecast_errors(double d, const std::vector<size_t>& horizons, double* errors) const;
};

class Autoregression {
 public:
  // Minimises n log(RSS / (n - p)) + penalty p over the orders that are not collinear, and returns
  // false if all are. The series is in working units, and longer than twice the highest order + 1.
  bool fit(const double* u, size_t n, bool intercept, OrderRange orders, ArModel& model);

 private:
  // The regressors are the constant, if there is one, and then lags 1..p.
  void factor(size_t p);
  void drop_last_lag(size_t p);
  bool is_collinear(size_t p) const;

  double* row(size_t index) { return triangle_.data() + index * stride_; }

  const double* u_ = nullptr;
  size_t n_ = 0, constant_ = 0, stride_ = 0;
  LaggedProducts lagged_products_;
  const double* lagged_ = nullptr;
  double total_ = 0;
  // X'X = U' D U with U unit upper triangular. targets_ is the column that y would add to U.
  Buffer<double> triangle_, new_row_;
  std::vector<double> inverse_pivots_, targets_;
  double rss_ = 0;
};

}  // namespace lmcore
