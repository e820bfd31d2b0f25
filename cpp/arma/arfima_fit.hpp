// Fits ARFIMA(p, d, q) by the conditional sum of squares, and chooses the orders.
#pragma once

#include "estimators/estimator.hpp"
#include "runtime/order_range.hpp"

namespace lmcore {

struct ArfimaOptions {
  OrderRange p, q;
  Interval bounds;
  std::vector<double> fixed_d;  // none, one for all series, or one for each
  bool demean, residuals;
  size_t most_iterations;
};

// With k = 1 + the highest p + the highest q, the details are: p, q, the mean, the innovation
// variance, the k - 1 coefficients, the plain and the robust k x k covariance matrix, and the
// residuals if asked for. Whatever belongs to a parameter that was not estimated is zero.
Method arfima_method(size_t n, ArfimaOptions options);

// The same fit, for kernels that go on from it. The options must ask for the residuals.
class FittedArfima {
 public:
  FittedArfima(size_t n, ArfimaOptions options);

  Status operator()(const Centred& series);

  std::vector<double> ar, ma;
  const double* residuals = nullptr;  // in the units of the data

 private:
  size_t highest_p_;
  Method method_;
  std::unique_ptr<Estimator> estimator_;
  std::vector<double> details_;
};

}  // namespace lmcore
