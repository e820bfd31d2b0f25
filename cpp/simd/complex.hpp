// Complex numbers whose parts are doubles or whole vectors.
#pragma once

#include "simd/vector_math.hpp"

namespace lmcore {

template <class T>
struct Complex {
  T re, im;
};

using CVec = Complex<Vec>;

template <class T>
LMCORE_INLINE Complex<T> operator+(const Complex<T>& a, const Complex<T>& b) {
  return {a.re + b.re, a.im + b.im};
}

template <class T>
LMCORE_INLINE Complex<T> operator-(const Complex<T>& a, const Complex<T>& b) {
  return {a.re - b.re, a.im - b.im};
}

template <class T, class U>
LMCORE_INLINE Complex<T> operator*(const Complex<T>& a, const Complex<U>& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

// a times the conjugate of b
template <class T, class U>
LMCORE_INLINE Complex<T> times_conjugate(const Complex<T>& a, const Complex<U>& b) {
  return {a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

template <class T, class U>
LMCORE_INLINE Complex<T> scaled(const Complex<T>& a, U factor) {
  return {a.re * factor, a.im * factor};
}

template <class T>
LMCORE_INLINE T squared_modulus(const Complex<T>& a) {
  return a.re * a.re + a.im * a.im;
}

// exp(2 pi i turns)
LMCORE_INLINE CVec unit_circle(Vec turns) {
  const SinCos point = sincos_pi(2 * turns);
  return {point.cos, point.sin};
}

inline Complex<double> unit_circle(double turns) {
  const CVec point = unit_circle(splat(turns));
  return {point.re[0], point.im[0]};
}

}  // namespace lmcore
