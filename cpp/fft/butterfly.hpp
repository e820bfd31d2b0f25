// Discrete Fourier transforms of a few vectors, held in registers.
#pragma once

#include "simd/complex.hpp"

namespace lmcore {
namespace detail {

// exp(2 pi i k / Radix), summed from its Taylor series at compile time. The series starts from the
// nearest quarter turn, since long double is no longer than double on some systems.
template <size_t Radix>
constexpr std::array<Complex<double>, Radix> roots_of_unity() {
  std::array<Complex<double>, Radix> roots{};
  for (size_t k = 0; k < Radix; ++k) {
    const size_t quarters = (8 * k + Radix) / (2 * Radix);
    const long double angle = 1.570796326794896619231L * (4.0L * k - quarters * Radix) / Radix;
    long double cosine = 1, sine = 1;
    for (int power = 24; power > 0; power -= 2) {
      cosine = 1 - cosine * angle * angle / (power * (power - 1));
      sine = 1 - sine * angle * angle / (power * (power + 1));
    }
    roots[k] = {double(cosine), double(sine * angle)};
    for (size_t turn = 0; turn < quarters; ++turn) roots[k] = {-roots[k].im, roots[k].re};
  }
  return roots;
}

// plus, minus = a +- Sign i b
template <int Sign>
LMCORE_INLINE void quarter_turn_pair(CVec a, CVec b, CVec& plus, CVec& minus) {
  (Sign > 0 ? plus : minus) = {a.re - b.im, a.im + b.re};
  (Sign > 0 ? minus : plus) = {a.re + b.im, a.im - b.re};
}

}  // namespace detail

// x[k] = sum over q of x[q] exp(Sign 2 pi i q k / Radix), for Radix 2, 4, 8 or odd.
template <size_t Radix, int Sign>
LMCORE_INLINE void butterfly(CVec* x) {
  using detail::quarter_turn_pair;
  if constexpr (Radix == 2) {
    const CVec difference = x[0] - x[1];
    x[0] = x[0] + x[1];
    x[1] = difference;
  } else if constexpr (Radix == 4) {
    const CVec even = x[0] + x[2], odd = x[1] + x[3];
    quarter_turn_pair<Sign>(x[0] - x[2], x[1] - x[3], x[1], x[3]);
    x[0] = even + odd;
    x[2] = even - odd;
  } else if constexpr (Radix == 8) {
    constexpr double root_half = 0.7071067811865476;
    CVec even[4] = {x[0], x[2], x[4], x[6]}, odd[4] = {x[1], x[3], x[5], x[7]}, unused;
    butterfly<4, Sign>(even);
    butterfly<4, Sign>(odd);
    quarter_turn_pair<Sign>(odd[1], odd[1], odd[1], unused);
    quarter_turn_pair<Sign>(odd[3], odd[3], unused, odd[3]);
    x[0] = even[0] + odd[0];
    x[4] = even[0] - odd[0];
    x[1] = even[1] + scaled(odd[1], root_half);
    x[5] = even[1] - scaled(odd[1], root_half);
    quarter_turn_pair<Sign>(even[2], odd[2], x[2], x[6]);
    x[3] = even[3] - scaled(odd[3], root_half);
    x[7] = even[3] + scaled(odd[3], root_half);
  } else {
    static_assert(Radix % 2 == 1);
    static constexpr auto roots = detail::roots_of_unity<Radix>();
    constexpr size_t pairs = Radix / 2;
    const CVec first = x[0];
    CVec sums[pairs], differences[pairs];
    LMCORE_UNROLL for (size_t q = 1; q <= pairs; ++q) {
      sums[q - 1] = x[q] + x[Radix - q];
      differences[q - 1] = x[q] - x[Radix - q];
      x[0] = x[0] + sums[q - 1];
    }
    LMCORE_UNROLL for (size_t k = 1; k <= pairs; ++k) {
      CVec cosines = first + scaled(sums[0], roots[k].re);
      CVec sines = scaled(differences[0], roots[k].im);
      LMCORE_UNROLL for (size_t q = 2; q <= pairs; ++q) {
        cosines = cosines + scaled(sums[q - 1], roots[q * k % Radix].re);
        sines = sines + scaled(differences[q - 1], roots[q * k % Radix].im);
      }
      quarter_turn_pair<Sign>(cosines, sines, x[k], x[Radix - k]);
    }
  }
}

// Wide butterflies run out of registers and are then bound by their loads. This reads the value
// and the twiddle once each, and keeps the compiler from copying the twiddles to the stack.
template <size_t Radix, bool Conjugate, class T>
LMCORE_INLINE CVec rotated(CVec x, const Complex<T>* twiddle) {
  if constexpr (Radix > 4 && std::is_same_v<T, double>) {
    asm volatile("" : "+r"(twiddle));
    const CVec value = {in_register(x.re), in_register(x.im)};
    const CVec factor = {in_register(splat(twiddle->re)), in_register(splat(twiddle->im))};
    return Conjugate ? times_conjugate(value, factor) : value * factor;
  }
  return Conjugate ? times_conjugate(x, *twiddle) : x * *twiddle;
}

// One step of the transform, and its inverse up to the factor Radix.
template <size_t Radix, class T>
LMCORE_INLINE void split(CVec* x, const Complex<T>* twiddles) {
  LMCORE_UNROLL for (size_t q = 1; q < Radix; ++q) x[q] =
      rotated<Radix, false>(x[q], twiddles + q - 1);
  butterfly<Radix, 1>(x);
}

template <size_t Radix, class T>
LMCORE_INLINE void merge(CVec* x, const Complex<T>* twiddles) {
  butterfly<Radix, -1>(x);
  LMCORE_UNROLL for (size_t q = 1; q < Radix; ++q) x[q] =
      rotated<Radix, true>(x[q], twiddles + q - 1);
}

}  // namespace lmcore
