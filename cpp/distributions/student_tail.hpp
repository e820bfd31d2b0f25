// Two-sided tail probabilities of Student's t, on whole vectors, to about 10 significant digits.
//
// P(|T| > t) = (1 + t^2 / df)^(-df / 2) g(r) with r = t / sqrt(df + t^2). The factor g falls
// smoothly from 1, like Mills's ratio, and is a short Chebyshev series in 1 / (1 + c r).
#pragma once

#include <array>

#include "simd/vector_math.hpp"

namespace lmcore {

// Several vectors at once, whose chains of dependent steps then overlap.
inline constexpr size_t kAbreast = 4;
using Abreast = std::array<Vec, kAbreast>;

// x^(count / 2) by squaring.
LMCORE_INLINE Abreast half_power(Abreast x, size_t count) {
  Abreast result;
  LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) result[k] = count % 2 ? sqrt(x[k]) : splat(1);
  for (count /= 2; count > 0; count /= 2) {
    LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) {
      if (count % 2) result[k] *= x[k];
      if (count > 1) x[k] *= x[k];
    }
  }
  return result;
}

class StudentTail {
 public:
  explicit StudentTail(size_t df);

  // P(|T| > sqrt(df) a), for a from 0 to 1e100. It is never below about 1e-280.
  LMCORE_INLINE Abreast operator()(const Abreast& a) const {
    Abreast bases, factors;
    LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) {
      const Vec square = 1 + a[k] * a[k], root = sqrt(square), stretched = root + stretch_ * a[k];
      const Vec inverse = 1 / (root * stretched), cosine = stretched * inverse;
      bases[k] = max(cosine * cosine, splat(least_base));
      factors[k] = polynomial(square * inverse * slope_ - shift_, series_);
    }
    bases = half_power(bases, df_);
    LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) bases[k] *= factors[k];
    return bases;
  }

  // Below this, a base to the power df / 2 would come near the slow, subnormal numbers.
  const double least_base;

 private:
  size_t df_;
  double stretch_, slope_, shift_;
  std::array<double, 18> series_{};  // of powers
};

}  // namespace lmcore
