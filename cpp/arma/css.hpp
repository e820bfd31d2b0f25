// The conditional sum of squares of ARFIMA(p, d, q): Will (2018), equation (3.3).
//
//   e = phi(L) (1 - L)^d x / theta(L),   phi = 1 - phi_1 L - ...,   theta = 1 + theta_1 L + ...,
//
// with zeros before the sample. The parameters are d, the phi and the theta, in this order.
#pragma once

#include "spectral/fractional_family.hpp"

namespace lmcore {

class SumOfSquares {
 public:
  // `family` must outlive this object.
  SumOfSquares(FractionalFamily& family, size_t n, size_t p, size_t q);

  // An Objective: the logarithm of the mean square.
  double operator()(const double* parameters, double* gradient, double* hessian);

  // With J the derivatives of the residuals, writes the matrices J'J and J' diag(e^2) J, and the
  // residuals unless that pointer is null. Returns the mean square.
  double describe(const double* parameters, double* plain, double* weighted, double* residuals);

  const size_t size;

 private:
  // u is the filtered series, and a digit counts derivatives in d. Each letter from a to c
  // divides once more by theta(L). The last rows are the earlier ones times phi(L).
  enum Row { kA0, kA1, kA2, kB0, kB1, kC0, kE0, kE1, kE2, kPhiB0, kPhiB1, kPhiC0, kRows };

  // A derivative of the residuals: a lag of a row, times a factor.
  struct Column {
    const double* values;
    double factor;
  };

  double* row(size_t index) { return rows_.data() + index * stride_ + halo_; }
  Column first_derivative(size_t i);
  // For i <= k. The values are null where it is zero.
  Column second_derivative(size_t i, size_t k);

  // Calls visit(start, count) with the rows filled for each tile of time in turn.
  template <class Visit>
  void for_each_tile(const double* parameters, Visit visit);
  void divide_by_theta(const double* theta, size_t count);

  FractionalFamily& family_;
  size_t n_, p_, q_, halo_, stride_;
  Buffer<double> rows_;
};

}  // namespace lmcore
