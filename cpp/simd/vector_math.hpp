// Elementary functions on whole vectors, to within a few units in the last place. They are Taylor
// series after range reduction and have no special cases: callers keep to the stated domains.
#pragma once

#include <array>

#include "simd/simd.hpp"

namespace lmcore {
namespace detail {

// Adding 1.5 * 2^52 rounds to an integer and leaves it in the low bits.
inline constexpr double kRounder = 6755399441055744.0;
// log 2 in two parts; the first times any exponent is exact.
inline constexpr double kLog2High = 0x1.62e42fee00000p-1;
inline constexpr double kLog2Low = 0x1.a39ef35793c76p-33;

// sign^k / (first + step k)!
template <size_t Terms>
constexpr std::array<double, Terms> inverse_factorials(size_t first, size_t step, double sign) {
  std::array<double, Terms> terms{};
  for (size_t k = 0; k < Terms; ++k) {
    double factorial = 1;
    for (size_t i = 2; i <= first + step * k; ++i) factorial *= double(i);
    terms[k] = (k % 2 ? sign : 1) / factorial;
  }
  return terms;
}

}  // namespace detail

// c[0] + c[1] x + ..., as two interleaved Horner chains.
template <size_t Terms>
LMCORE_INLINE Vec polynomial(Vec x, const std::array<double, Terms>& c) {
  static_assert(Terms % 2 == 0);
  const Vec square = x * x;
  Vec even = splat(c[Terms - 2]), odd = splat(c[Terms - 1]);
  LMCORE_UNROLL for (size_t k = Terms - 2; k > 0; k -= 2) {
    even = even * square + c[k - 2];
    odd = odd * square + c[k - 1];
  }
  return odd * x + even;
}

// exp(x) - offset for |x| < 708; with offset 1 it stays accurate near x = 0.
LMCORE_INLINE Vec exp_minus(Vec x, double offset) {
  static constexpr auto series = detail::inverse_factorials<12>(2, 1, 1);
  const Vec rounded = x * 1.4426950408889634 + detail::kRounder;
  const Vec exponent = rounded - detail::kRounder;
  const Vec r = (x - exponent * detail::kLog2High) - exponent * detail::kLog2Low;
  const Vec power_of_two = Vec((Bits(rounded) + 1023) << 52);
  return (r * r * polynomial(r, series) + r) * power_of_two + (power_of_two - offset);
}

LMCORE_INLINE Vec exp(Vec x) { return exp_minus(x, 0); }

// For positive, normal x: 2 atanh((f - 1) / (f + 1)) with the mantissa f in [1/sqrt 2, sqrt 2).
LMCORE_INLINE Vec log(Vec x) {
  static constexpr std::array<double, 10> series = {2. / 3,  2. / 5,  2. / 7,  2. / 9,  2. / 11,
                                                    2. / 13, 2. / 15, 2. / 17, 2. / 19, 2. / 21};
  const Bits one = Bits(splat(1)), root_half = Bits(splat(0.7071067811865476));
  const Bits biased = (Bits(x) + (one - root_half)) >> 52;
  const Vec mantissa = Vec(Bits(x) - (biased << 52) + one);
  const Vec exponent = Vec(biased | Bits(splat(0x1p52))) - (0x1p52 + 1023);
  const Vec s = (mantissa - 1) / (mantissa + 1), square = s * s;
  const Vec small_terms = s * square * polynomial(square, series) + exponent * detail::kLog2Low;
  return exponent * detail::kLog2High + (2 * s + small_terms);
}

struct SinCos {
  Vec sin, cos;
};

// sin(pi x) and cos(pi x) for |x| < 2^50.
LMCORE_INLINE SinCos sincos_pi(Vec x) {
  static constexpr auto sine_series = detail::inverse_factorials<8>(3, 2, -1);
  static constexpr auto cosine_series = detail::inverse_factorials<8>(2, 2, -1);
  const Vec rounded = 2 * x + detail::kRounder;
  const Vec r = (x - 0.5 * (rounded - detail::kRounder)) * kPi, square = r * r;
  const Bits sine = Bits(r - r * square * polynomial(square, sine_series));
  const Bits cosine = Bits(1 - square * polynomial(square, cosine_series));
  const Bits quadrant = Bits(rounded);
  const Bits swap = (sine ^ cosine) & -(quadrant & 1);
  return {Vec(sine ^ swap ^ ((quadrant & 2) << 62)),
          Vec(cosine ^ swap ^ (((quadrant + 1) & 2) << 62))};
}

// sin(pi x) / (pi x)
LMCORE_INLINE Vec sinc(Vec x) { return abs(x) < 1e-9 ? splat(1) : sincos_pi(x).sin / (kPi * x); }

// The gamma function for 0 < x < 10: Stirling's series at x + 10.
inline Vec gamma(Vec x) {
  static constexpr std::array<double, 6> series = {1. / 12,    -1. / 360, 1. / 1260,
                                                   -1. / 1680, 1. / 1188, -691. / 360360};
  Vec rising = x;
  LMCORE_UNROLL for (int k = 1; k < 10; ++k) rising *= x + double(k);
  const Vec z = x + 10, inverse = 1 / z;
  const Vec exponent = (z - 0.5) * log(z) - z + inverse * polynomial(inverse * inverse, series);
  return 2.5066282746310002 * exp(exponent) / rising;
}

}  // namespace lmcore
