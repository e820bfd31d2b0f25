// Fits ARFIMA(p, d, q) by the conditional sum of squares, and chooses the orders.
#pragma once

#include <cmath>

#include "arma/arfima_model.hpp"
#include "estimators/estimator.hpp"

namespace lmcore {

struct ArfimaOptions {
  OrderRange p, q;
  Interval bounds;
  std::vector<double> fixed_d;  // none, one for all series, or one for each
  bool demean, residuals;
  size_t most_iterations;
  double margin = 0;  // of order_modes()

  // One point if d is fixed; NaN if the series has none.
  Interval range_for(size_t index) const {
    if (fixed_d.empty()) return bounds;
    const double d = fixed_d.at(fixed_d.size() == 1 ? 0 : index);
    return {d, d};
  }
};

// Keeps the modes of the orders that have the lowest criterion, the chosen mode first.
class OrderChoice {
 public:
  explicit OrderChoice(const ArfimaOptions& options) : options_(options) {}

  void offer(std::vector<Mode>& found);

  std::vector<Mode> modes;

 private:
  const ArfimaOptions& options_;
  double least_ = HUGE_VAL;
};

// The details are those of ArfimaLayout.
Method arfima_method(size_t n, ArfimaOptions options);

// The same fit, for kernels that go on from it. The options must ask for the residuals.
class FittedArfima {
 public:
  FittedArfima(size_t n, ArfimaOptions options);

  Status operator()(const Centred& series);

  std::vector<double> ar, ma;
  const double* residuals = nullptr;  // in the units of the data

 private:
  ArfimaLayout layout_;
  Method method_;
  std::unique_ptr<Estimator> estimator_;
  std::vector<double> details_;
};

}  // namespace lmcore
