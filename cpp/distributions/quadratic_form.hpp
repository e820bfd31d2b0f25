// A quadratic form in correlated normals, as a weighted sum of squares of independent ones.
//
// LAPACK would do, but its last bits change with the number of BLAS threads, and p-values must be
// the same in every process of a Monte Carlo run.
#pragma once

#include <vector>

#include "simd/simd.hpp"

namespace lmcore {

struct DiagonalForm {
  std::vector<double> weights;  // in rising order
  std::vector<double> shares;   // of the variance of the first variable, along each
  double explained;             // the variance of the last variable
};

// The first `size` variables have this covariance matrix. One more is the projection on them of a
// variable with the covariances `cross`. `form` is symmetric, with size + 1 rows.
DiagonalForm diagonal_form(const double* covariance, const double* cross, const double* form,
                           size_t size);

}  // namespace lmcore
