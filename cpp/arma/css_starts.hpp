// Starting values for the conditional sum of squares, from a grid over d and the first MA
// coefficient. At each point the AR part is fitted exactly, by least squares.
#pragma once

#include "numerics/cholesky.hpp"
#include "spectral/fractional_family.hpp"

namespace lmcore {

class CssStarts {
 public:
  struct Start {
    double value;           // of the objective
    std::vector<double> x;  // d, the AR coefficients and, with an MA part, its first coefficient
  };

  CssStarts(size_t n, size_t highest_p) : n_(n), highest_p_(highest_p) {}

  void scan(FractionalFamily& family, const std::vector<double>& grid, bool with_ma);
  // The local minima of the grid for one order, the lowest first. `with_ma` needs such a scan.
  std::vector<Start> local_minima(size_t p, bool with_ma);

 private:
  static constexpr size_t kThetas = kMaxLanes, kThetaZero = 3;
  // Closer together near the unit circle, where the objective changes fastest.
  static constexpr double kTheta[kThetas] = {-0.95, -0.75, -0.4, 0, 0.3, 0.6, 0.8, 0.95};

  // For one point: the lagged products 0..highest_p, and then the last observations, newest first.
  double* moments(size_t point) { return &moments_[point * 2 * (highest_p_ + 1)]; }
  void sum_without_ma(const double* u, size_t length, double* moments);
  void sum_with_ma(const double* u, size_t length, size_t first_point);
  // The residual sum of squares; the coefficients are left in ar_.
  double regress(size_t point, size_t p);

  size_t n_, highest_p_;
  std::vector<double> grid_, moments_, values_, products_, ar_;
  Buffer<Vec> window_, sums_;
  Cholesky cholesky_;
};

}  // namespace lmcore
