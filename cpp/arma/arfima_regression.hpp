// A regression with ARFIMA errors: its exact likelihood, coefficients, residuals and forecasts.
//
// With a constant, the restricted likelihood at d equals that of the differences at d - 1. So it
// has no wall at d = 1/2, and the differences take over below it.
#pragma once

#include "arma/whitening.hpp"
#include "numerics/gram_schmidt.hpp"

namespace lmcore {

enum class Likelihood { kFull, kRestricted, kModifiedProfile };

struct RegressionOptions {
  Likelihood likelihood;
  bool constant;     // after any differences, and so then a drift
  bool differenced;  // the series and the other regressors; d stays that of the levels
};

class ArfimaRegression {
 public:
  // The regressors go on for `ahead` steps after the n observations.
  ArfimaRegression(size_t n, size_t ahead, size_t highest_q, RegressionOptions options);

  Status load(const Centred& series, const std::vector<const double*>& regressors);

  // The number of observations, after the differences that were asked for.
  size_t observations() const { return size_; }
  // What ordinary least squares leaves of them, in working units.
  const double* errors() const { return &columns_[count_ * stride_]; }

  // In working units, with the coefficients and the variance profiled out; or minus infinity.
  double loglike(const ArfimaModel& model) { return evaluate(model, kDifferencesFrom); }

  struct Summary {
    double loglike, variance;
    std::vector<double> beta, errors;  // the constant first; NaN if d >= 1/2 hides it
  };
  // These use the units of the data. `residuals` may be null. Those lost to differences are zero.
  Summary summarise(const ArfimaModel& model, double* residuals);
  // For steps 1..ahead; `errors` may be null. They allow for the error in the coefficients.
  Status predict(const ArfimaModel& model, double sigma, double* means, double* errors);

 private:
  static constexpr double kDifferencesFrom = 0.4, kLevelsUpTo = 0.49995;

  double evaluate(ArfimaModel model, double differences_from);
  // A column as the last evaluation used it, from its first value on.
  const double* in_use(size_t column) const {
    return &(in_differences_ ? differences_ : columns_)[column * stride_];
  }
  size_t first_in_use() const { return in_differences_ && options_.constant; }
  double degrees_of_freedom() const;

  size_t n_, ahead_, size_, stride_;
  RegressionOptions options_;
  Whitening whitening_;
  size_t count_ = 0, nuisance_ = 0;
  // The centred and scaled regressors, and then the errors.
  Buffer<double> columns_, differences_, whitened_;
  std::vector<double> centres_, gains_, ordinary_;
  double origin_ = 0, gain_ = 1, last_ = 0, last_step_ = 0;
  bool in_differences_ = false;
  GramSchmidt least_squares_;
};

}  // namespace lmcore
