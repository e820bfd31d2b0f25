// The vector type of this build. Every kernel is written once against it and compiled per
// instruction set, with LMCORE_LANES doubles a vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>  // far quicker to parse
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#define LMCORE_INLINE inline __attribute__((always_inline))
#define LMCORE_UNROLL _Pragma("GCC unroll 16")

namespace lmcore {

using std::size_t;

inline constexpr size_t kLanes = LMCORE_LANES;
inline constexpr size_t kMaxLanes = 8;
inline constexpr double kPi = 3.141592653589793;
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

using Vec = double __attribute__((vector_size(8 * kLanes)));
using Bits = std::uint64_t __attribute__((vector_size(8 * kLanes)));
using Mask = decltype(Vec{} < Vec{});

constexpr size_t ceil_div(size_t value, size_t divisor) { return (value + divisor - 1) / divisor; }
constexpr size_t round_up(size_t value, size_t step) { return ceil_div(value, step) * step; }

// Subtracting zero, unlike adding it, is folded away: it keeps the sign of -0.
LMCORE_INLINE Vec splat(double value) { return value - Vec{}; }

LMCORE_INLINE Vec load(const double* from) {
  Vec value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

LMCORE_INLINE void store(double* to, Vec value) { std::memcpy(to, &value, sizeof value); }

// Elements at .. at + kLanes - 1 of an unpadded array, with `fill` past its end.
LMCORE_INLINE Vec load_within(const double* array, size_t at, size_t size, double fill = 0) {
  if (__builtin_expect(at + kLanes <= size, 1)) return load(array + at);
#if defined(__AVX512F__) && LMCORE_LANES == 8
  return at < size ? _mm512_mask_loadu_pd(splat(fill), (1 << (size - at)) - 1, array + at)
                   : splat(fill);
#else
  double lanes[kLanes];
  for (size_t l = 0; l < kLanes; ++l) lanes[l] = at + l < size ? array[at + l] : fill;
  return load(lanes);
#endif
}

LMCORE_INLINE void store_within(double* array, size_t at, size_t size, Vec value) {
  if (__builtin_expect(at + kLanes <= size, 1)) return store(array + at, value);
#if defined(__AVX512F__) && LMCORE_LANES == 8
  if (at < size) _mm512_mask_storeu_pd(array + at, (1 << (size - at)) - 1, value);
#else
  double lanes[kLanes];
  store(lanes, value);
  for (size_t l = 0; at + l < size; ++l) array[at + l] = lanes[l];
#endif
}

// Keeps a value in a register, where the compiler would rather read it from memory at each use.
LMCORE_INLINE Vec in_register(Vec value) {
#if defined(__AVX512F__) || (defined(__AVX2__) && LMCORE_LANES == 4)
  asm("" : "+v"(value));
#endif
  return value;
}

// 0, 1, 2, ...
LMCORE_INLINE Vec lane_numbers() {
  static constexpr double numbers[kMaxLanes] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(numbers);
}

LMCORE_INLINE Vec abs(Vec value) { return Vec(Bits(value) & ~(std::uint64_t{1} << 63)); }
// GCC would compare and blend, which takes three times as long.
#if defined(__AVX512F__) && LMCORE_LANES == 8
LMCORE_INLINE Vec max(Vec a, Vec b) { return _mm512_maskz_max_pd(0xff, a, b); }
LMCORE_INLINE Vec min(Vec a, Vec b) { return _mm512_maskz_min_pd(0xff, a, b); }
#elif defined(__AVX2__) && LMCORE_LANES == 4
LMCORE_INLINE Vec max(Vec a, Vec b) { return _mm256_max_pd(a, b); }
LMCORE_INLINE Vec min(Vec a, Vec b) { return _mm256_min_pd(a, b); }
#else
LMCORE_INLINE Vec max(Vec a, Vec b) { return a > b ? a : b; }
LMCORE_INLINE Vec min(Vec a, Vec b) { return a < b ? a : b; }
#endif

// a b + c, for two loops that must give the same bits. A compiler may fuse it in only one of them.
LMCORE_INLINE Vec multiply_add(Vec a, Vec b, Vec c) {
#if defined(__AVX512F__) && LMCORE_LANES == 8
  return _mm512_fmadd_pd(a, b, c);
#elif defined(__AVX2__) && LMCORE_LANES == 4
  return _mm256_fmadd_pd(a, b, c);
#elif defined(__AVX2__) && LMCORE_LANES == 8
  __m256d halves[3][2];
  const Vec terms[3] = {a, b, c};
  std::memcpy(halves, terms, sizeof terms);
  const __m256d sums[2] = {_mm256_fmadd_pd(halves[0][0], halves[1][0], halves[2][0]),
                           _mm256_fmadd_pd(halves[0][1], halves[1][1], halves[2][1])};
  std::memcpy(&c, sums, sizeof c);
  return c;
#elif defined(__aarch64__) && LMCORE_LANES == 2
  return Vec(vfmaq_f64(float64x2_t(c), float64x2_t(a), float64x2_t(b)));
#else
  return a * b + c;
#endif
}

LMCORE_INLINE double sum_lanes(Vec value) {
  double total = value[0];
  LMCORE_UNROLL for (size_t l = 1; l < kLanes; ++l) total += value[l];
  return total;
}

LMCORE_INLINE double max_lane(Vec value) {
  double largest = value[0];
  LMCORE_UNROLL for (size_t l = 1; l < kLanes; ++l) largest = std::max<double>(largest, value[l]);
  return largest;
}

// The three operations that compilers do not derive from portable vector code.
#if defined(__AVX512DQ__) && LMCORE_LANES == 8
LMCORE_INLINE Vec sqrt(Vec value) { return _mm512_maskz_sqrt_pd(0xff, value); }
LMCORE_INLINE std::uint32_t lane_bits(Mask mask) { return _mm512_movepi64_mask(__m512i(mask)); }
LMCORE_INLINE Bits multiply_low_halves(Bits a, Bits b) {
  return Bits(_mm512_maskz_mul_epu32(0xff, __m512i(a), __m512i(b)));
}
#elif defined(__AVX2__) && LMCORE_LANES == 4
LMCORE_INLINE Vec sqrt(Vec value) { return _mm256_sqrt_pd(value); }
LMCORE_INLINE std::uint32_t lane_bits(Mask mask) { return _mm256_movemask_pd(Vec(mask)); }
LMCORE_INLINE Bits multiply_low_halves(Bits a, Bits b) {
  return Bits(_mm256_mul_epu32(__m256i(a), __m256i(b)));
}
#elif defined(__SSE2__) && LMCORE_LANES == 2
LMCORE_INLINE Vec sqrt(Vec value) { return _mm_sqrt_pd(value); }
LMCORE_INLINE std::uint32_t lane_bits(Mask mask) { return _mm_movemask_pd(Vec(mask)); }
LMCORE_INLINE Bits multiply_low_halves(Bits a, Bits b) {
  return Bits(_mm_mul_epu32(__m128i(a), __m128i(b)));
}
#elif defined(__aarch64__) && LMCORE_LANES == 2
LMCORE_INLINE Vec sqrt(Vec value) { return Vec(vsqrtq_f64(float64x2_t(value))); }
LMCORE_INLINE std::uint32_t lane_bits(Mask mask) {
  return std::uint32_t(vaddvq_u64(uint64x2_t(Bits(mask) & Bits{1, 2})));
}
LMCORE_INLINE Bits multiply_low_halves(Bits a, Bits b) {
  return Bits(vmull_u32(vmovn_u64(uint64x2_t(a)), vmovn_u64(uint64x2_t(b))));
}
#else
LMCORE_INLINE Vec sqrt(Vec value) {
  LMCORE_UNROLL for (size_t l = 0; l < kLanes; ++l) value[l] = std::sqrt(value[l]);
  return value;
}
LMCORE_INLINE std::uint32_t lane_bits(Mask mask) {
  std::uint32_t bits = 0;
  LMCORE_UNROLL for (size_t l = 0; l < kLanes; ++l) bits |= std::uint32_t(mask[l] != 0) << l;
  return bits;
}
LMCORE_INLINE Bits multiply_low_halves(Bits a, Bits b) {
  return (a & 0xffffffffu) * (b & 0xffffffffu);
}
#endif

// lane_bits(a >= b), without the vector that GCC would make of the mask in between.
LMCORE_INLINE std::uint32_t lanes_at_least(Vec a, Vec b) {
#if defined(__AVX512F__) && LMCORE_LANES == 8
  return _mm512_cmp_pd_mask(a, b, _CMP_GE_OQ);
#else
  return lane_bits(a >= b);
#endif
}

LMCORE_INLINE bool any(Mask mask) { return lane_bits(mask) != 0; }

// The sum of term(t) over t = 0, kLanes, .. below `size`, in four chains to hide the latency.
template <class Term>
LMCORE_INLINE double sum_vectors(size_t size, Term term) {
  Vec partial[4] = {};
  size_t t = 0;
  for (; t + 3 * kLanes < size; t += 4 * kLanes) {
    LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) partial[k] += term(t + k * kLanes);
  }
  for (; t < size; t += kLanes) partial[0] += term(t);
  return sum_lanes((partial[0] + partial[1]) + (partial[2] + partial[3]));
}

inline double dot(const double* a, const double* b, size_t size) {
  const size_t whole = size - size % kLanes;
  double sum = sum_vectors(whole, [&](size_t t) { return load(a + t) * load(b + t); });
  for (size_t t = whole; t < size; ++t) sum += a[t] * b[t];
  return sum;
}

}  // namespace lmcore
