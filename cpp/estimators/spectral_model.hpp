// The local Whittle objective log mean(I / g) + mean(log g) for a spectrum near frequency zero,
//
//   g(w) = w^(-2d) exp(A(w)) + theta w^-2 / n + rho exp(B(w)),
//
// where A and B are even polynomials that vanish at zero. Leaving terms out gives local Whittle,
// the polynomial estimators with and without noise, and that of Hou and Perron (2014).
#pragma once

#include <vector>

#include "spectral/tapered_periodogram.hpp"

namespace lmcore {

// The parameters are d, the coefficients of A, theta, rho and the coefficients of B, in this order.
struct SpectralTerms {
  size_t short_order = 0;
  bool shifts = false, noise = false;
  size_t noise_order = 0;

  size_t theta() const { return 1 + short_order; }
  size_t rho() const { return theta() + shifts; }
  size_t size() const { return rho() + noise + noise_order; }
};

// Users see the coefficients of w^2, w^4, ... Searches use x T_k(2x - 1) with x = (w / w_m)^2 and
// the Chebyshev polynomials T_k, which are far better conditioned.
enum class PolynomialBasis { kPowers, kChebyshev };

class SpectralModel {
 public:
  explicit SpectralModel(size_t n) : n_(n) {}

  // The ordinates are read at each evaluation, and so may change in place.
  void use(const Band& band, const SpectralTerms& terms, PolynomialBasis basis);

  // An Objective.
  double operator()(const double* parameters, double* gradient, double* hessian);

  // Turns coefficients in the Chebyshev basis into those of the powers.
  void to_powers(const double* coefficients, size_t order, double* powers) const;

 private:
  enum Row : size_t { kWeight, kShift, kRatio, kFirstFactor, kSecondFactor, kFixedRows };

  Vec* row(size_t index) { return rows_.data() + index * vectors_; }
  // Row 0 multiplies d in the exponent, and row r the r-th coefficient of a polynomial.
  Vec* regressor(size_t index) { return row(kFixedRows + index); }
  // The derivative of log g in one parameter.
  Vec* score(size_t parameter) { return regressor(1 + order_ + parameter); }

  void tabulate();
  void differentiate(double total, double* gradient, double* hessian);

  size_t n_, vectors_ = 0, order_ = 0;
  Band band_{};
  SpectralTerms terms_;
  PolynomialBasis basis_{};
  double mean_log_ = 0;
  Buffer<Vec> rows_;
  std::vector<double> tilts_;
};

}  // namespace lmcore
