// Two-sided tail probabilities of Student's t, on whole vectors, to about 12 significant digits.
//
// P(|T| > t) = (1 + t^2 / df)^(-df / 2) g(r) with r = t / sqrt(df + t^2). The factor g falls
// smoothly from 1, like Mills's ratio, and is a short Chebyshev series in 1 / (1 + c r).
#pragma once

#include <array>

#include "simd/vector_math.hpp"

namespace lmcore {

// x^(count / 2) by squaring.
LMCORE_INLINE Vec half_power(Vec x, size_t count) {
  Vec result = count % 2 ? sqrt(x) : splat(1);
  for (count /= 2; count > 1; count /= 2, x *= x) {
    if (count % 2) result *= x;
  }
  return count ? result * x : result;
}

class StudentTail {
 public:
  explicit StudentTail(size_t df);

  // P(T^2 > df ratio), for a finite ratio. It is never below about 1e-280.
  LMCORE_INLINE Vec operator()(Vec ratio) const {
    const Vec rest = 1 / (1 + ratio), u = 1 / (1 + stretch_ * sqrt(ratio * rest));
    return half_power(max(rest, splat(least_base)), df_) * polynomial(u * slope_ - shift_, series_);
  }

  // Below this, a base to the power df / 2 would come near the slow, subnormal numbers.
  const double least_base;

 private:
  size_t df_;
  double stretch_, slope_, shift_;
  std::array<double, 22> series_{};  // of powers
};

}  // namespace lmcore
