// The score statistic for d after an ARMA fit, with one series per lane.
//
// With residuals e, their harmonic sums h and their derivatives Z in the ARMA coefficients, it is
// e'Mh / sqrt(h'Mh e'Me / n), where M removes Z. This is (3.4) of Will (2018) with the products of
// first derivatives in place of the Hessian, which in short series is often not definite.
#pragma once

#include <memory>
#include <vector>

#include "numerics/exponential_sum.hpp"
#include "runtime/buffer.hpp"

namespace lmcore {

class ArmaScore {
 public:
  // The harmonic weights have a relative error of about ten times the tolerance.
  ArmaScore(size_t n, double tolerance);

  // Refits the p AR and q MA coefficients from `start`. At least p zeros must precede `u`.
  Vec operator()(const Vec* u, size_t p, size_t q, const double* start);

 private:
  // Fills products_ for the columns Z, then h if asked for, and last e.
  void accumulate(const Vec* u, bool with_harmonic);
  // Removes the first `count` columns from the later ones.
  void sweep(size_t count);
  Vec& product(size_t i, size_t k) { return products_[i * columns_ + k]; }

  size_t n_, p_ = 0, q_ = 0, columns_ = 0;
  std::shared_ptr<const ExponentialSum> harmonic_;
  std::vector<Vec> coefficients_, steps_, products_, states_, rows_;
};

}  // namespace lmcore
