// The weights of (1 - L)^-d, |d| <= 1/2, as a short sum of exponentials:
//
//   psi_k = sum_i weights[i] poles[i]^(k - 1)   for k = 1 .. n - 1.
//
// Filtering then takes a few dozen AR(1) recursions that live in registers, which beats an FFT.
// The error relative to the norm of the weights is about n / 10^16, the rounding of the poles.
#pragma once

#include <cstddef>
#include <vector>

namespace lmcore {

struct ExponentialSum {
  ExponentialSum(std::size_t n, double d);
  std::size_t bytes() const { return 2 * poles.size() * sizeof(double); }

  std::vector<double> poles, weights;
};

}  // namespace lmcore
