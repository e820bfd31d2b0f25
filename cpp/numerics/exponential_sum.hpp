// The weights of (1 - L)^-d, |d| <= 1/2, as a short sum of exponentials:
//
//   psi_k = sum_i weights[i] poles[i]^(k - 1)   for k = 1 .. n - 1.
//
// Filtering then takes a few dozen AR(1) recursions that live in registers, which beats an FFT.
// The error relative to the norm of the weights is about n / 10^16, the rounding of the poles.
#pragma once

#include <vector>

#include "simd/simd.hpp"

namespace lmcore {

struct ExponentialSum {
  static constexpr double kExact = 1e-13;

  // A higher tolerance gives fewer poles, and an error of about ten times itself.
  ExponentialSum(size_t n, double d, double tolerance = kExact);
  size_t bytes() const { return 2 * poles.size() * sizeof(double); }

  // output[t] = carried[t] + the sum of psi_k input[t - k] over k >= 1, with one series per lane.
  // `states`, one for each pole and zero at first, carry the earlier input. `output` may be
  // `carried`.
  void add_to(Vec* states, const Vec* input, const Vec* carried, size_t size, Vec* output) const;
  // The same bits as add_to(states, input, input, ...), where all lanes hold one series. The lanes
  // of `states` then hold different poles.
  void filter_one(Vec* states, const Vec* input, size_t size, Vec* output) const;

  std::vector<double> poles, weights;
};

}  // namespace lmcore
