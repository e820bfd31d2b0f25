// The parameters of phi(L) (1 - L)^d x = theta(L) e, and the choice among several maxima.
#pragma once

#include <vector>

#include "runtime/order_range.hpp"

namespace lmcore {

struct ArfimaModel {
  double d = 0;
  std::vector<double> ar, ma;  // 1 - ar[0] L - ..., 1 + ma[0] L + ...

  // From d, p coefficients and then q.
  static ArfimaModel of(const double* x, std::size_t p, std::size_t q) {
    return {x[0], {x + 1, x + 1 + p}, {x + 1 + p, x + 1 + p + q}};
  }
  // The largest modulus of an inverse AR root.
  double ar_radius() const;
  // The largest real part of an inverse root of either part. Near one, it imitates a step in d.
  double nearness_to_unit_root() const;
};

// A local maximum of the likelihood.
struct Mode {
  ArfimaModel model;
  double loglike;
  bool at_bound = false, converged = true;
};

inline constexpr std::size_t kMostModes = 4;

// Merges repeated modes and sorts them by likelihood. Then, of those within the margin of the best,
// the one furthest from a unit root comes first.
void order_modes(std::vector<Mode>& modes, double margin);

// The d of the likeliest mode that ties with the first; or NaN.
double rival_memory(const std::vector<Mode>& modes);

// Where a fit goes in a row of details. With k = 1 + the highest p + the highest q, these are: p,
// q, the mean, the innovation variance, the k - 1 coefficients, the plain and the robust k x k
// covariance matrix; kMostModes times the log-likelihood less the first mode's, d and the
// coefficients; the coefficients of the regressors and their standard errors; and the residuals.
// Whatever belongs to a parameter that was not estimated is zero, and to a missing mode NaN.
struct ArfimaLayout {
  ArfimaLayout(OrderRange p, OrderRange q, std::size_t regressors)
      : highest_p(p.highest),
        full(1 + p.highest + q.highest),
        covariance(coefficients + full - 1),
        robust(covariance + full * full),
        modes(robust + full * full),
        beta(modes + kMostModes * (full + 1)),
        residuals(beta + 2 * regressors) {}

  // Of parameter i of a model with p AR coefficients, among all k.
  std::size_t place(std::size_t i, std::size_t p) const { return i <= p ? i : i - p + highest_p; }
  // Writes the orders, the coefficients and the modes, and zeros for the rest before the residuals.
  void write_modes(const std::vector<Mode>& found, double* details) const;
  // Spreads a model's covariance matrix over the place of one.
  void write_matrix(const std::vector<double>& matrix, const ArfimaModel& model,
                    double* place) const;
  ArfimaModel read_model(double d, const double* details) const;

  static constexpr std::size_t mean = 2, variance = 3, coefficients = 4;
  const std::size_t highest_p, full, covariance, robust, modes, beta, residuals;
};

}  // namespace lmcore
