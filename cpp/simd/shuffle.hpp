// Moves between lanes: transposes and running sums.
#pragma once

#include <array>

#include "simd/simd.hpp"

namespace lmcore {
namespace detail {

// Lane l of the result is lane Pick::from(l) of a followed by b.
template <class Pick, size_t... L>
LMCORE_INLINE Vec shuffle(Vec a, Vec b, std::index_sequence<L...>) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, Pick::from(L)...);
#else
  return __builtin_shuffle(a, b, Bits{Pick::from(L)...});
#endif
}

template <class Lane, size_t... L>
LMCORE_INLINE Vec from_lanes(Lane lane, std::index_sequence<L...>) {
  return Vec{lane(L)...};
}

}  // namespace detail

template <class Pick>
LMCORE_INLINE Vec shuffle(Vec a, Vec b) {
  return detail::shuffle<Pick>(a, b, std::make_index_sequence<kLanes>{});
}

// The vector lane(0), lane(1), ...
template <class Lane>
LMCORE_INLINE Vec from_lanes(Lane lane) {
  return detail::from_lanes(lane, std::make_index_sequence<kLanes>{});
}

namespace detail {

template <size_t Run, size_t Half>
struct Interleave {
  static constexpr size_t from(size_t l) { return (l & Run ? kLanes + l - Run : l) + Half * Run; }
};

// The upper half of each group of 2 Run lanes takes the last lane of the lower half.
template <size_t Run>
struct CarryUp {
  static constexpr size_t from(size_t l) { return l & Run ? (l & ~(Run - 1)) - 1 : kLanes + l; }
};

template <size_t Run, size_t End>
LMCORE_INLINE void interleave(Vec* rows) {
  if constexpr (Run < End) {
    LMCORE_UNROLL for (size_t i = 0; i < kLanes; ++i) {
      if (i & Run) continue;
      const Vec a = rows[i], b = rows[i + Run];
      rows[i] = lmcore::shuffle<Interleave<Run, 0>>(a, b);
      rows[i + Run] = lmcore::shuffle<Interleave<Run, 1>>(a, b);
    }
    interleave<2 * Run, End>(rows);
  }
}

}  // namespace detail

// Transposes kLanes vectors.
LMCORE_INLINE void transpose(Vec* square) { detail::interleave<1, kLanes>(square); }

// columns[k][l] = row(l)[k]
template <class Row>
LMCORE_INLINE void load_transposed(Row row, Vec* columns) {
#if defined(__AVX2__) && LMCORE_LANES == 4
  // Loading halves spares the slow shuffles between the halves of a register.
  LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) {
    columns[k] = _mm256_loadu2_m128d(row(k % 2 + 2) + (k & 2), row(k % 2) + (k & 2));
  }
  detail::interleave<1, 2>(columns);
#else
  LMCORE_UNROLL for (size_t l = 0; l < kLanes; ++l) columns[l] = load(row(l));
  transpose(columns);
#endif
}

// row(l)[k] = columns[k][l]; overwrites `columns`.
template <class Row>
LMCORE_INLINE void store_transposed(Row row, Vec* columns) {
#if defined(__AVX2__) && LMCORE_LANES == 4
  detail::interleave<1, 2>(columns);
  LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) {
    _mm256_storeu2_m128d(row(k % 2 + 2) + (k & 2), row(k % 2) + (k & 2), columns[k]);
  }
#else
  transpose(columns);
  LMCORE_UNROLL for (size_t l = 0; l < kLanes; ++l) store(row(l), columns[l]);
#endif
}

// lanes[t][l] = adjust(t % kLanes, rows[l][start + t]) for t < size
template <class Adjust>
LMCORE_INLINE void rows_to_lanes(const std::array<const double*, kLanes> rows, size_t start,
                                 size_t size, Vec* __restrict lanes, Adjust adjust) {
  size_t t = 0;
  for (; t + kLanes <= size; t += kLanes) {
    Vec columns[kLanes];
    load_transposed([&](size_t l) { return rows[l] + start + t; }, columns);
    LMCORE_UNROLL for (size_t k = 0; k < kLanes; ++k) lanes[t + k] = adjust(k, columns[k]);
  }
  for (; t < size; ++t)
    lanes[t] = adjust(0, from_lanes([&](size_t l) { return rows[l][start + t]; }));
}

// Consecutive rows for lanes_to_rows. Spare lanes get the first row, and must hold its values.
inline std::array<double*, kLanes> lane_rows(double* first, size_t length, size_t count) {
  std::array<double*, kLanes> rows;
  for (size_t l = 0; l < kLanes; ++l) rows[l] = first + (l < count ? l * length : 0);
  return rows;
}

// rows[l][start + t] = lanes[t][l] for t < size
inline void lanes_to_rows(const Vec* lanes, size_t size, std::array<double*, kLanes> rows,
                          size_t start) {
  size_t t = 0;
  for (; t + kLanes <= size; t += kLanes) {
    Vec columns[kLanes];
    LMCORE_UNROLL for (size_t k = 0; k < kLanes; ++k) columns[k] = lanes[t + k];
    store_transposed([&](size_t l) { return rows[l] + start + t; }, columns);
  }
  for (; t < size; ++t) {
    for (size_t l = 0; l < kLanes; ++l) rows[l][start + t] = lanes[t][l];
  }
}

// Puts lane l of the two vectors side by side, from element paired_position(l) of both on.
LMCORE_INLINE void pair_up(Vec& first, Vec& second) {
  const Vec even = shuffle<detail::Interleave<1, 0>>(first, second);
  second = shuffle<detail::Interleave<1, 1>>(first, second);
  first = even;
}

constexpr size_t paired_position(size_t l) { return l % 2 * kLanes + l / 2 * 2; }

// The vectors of pair(l)[0] and of pair(l)[1].
template <class Pair>
LMCORE_INLINE std::pair<Vec, Vec> load_pairs(Pair pair) {
#if (defined(__AVX2__) && LMCORE_LANES == 4) || (defined(__AVX512DQ__) && LMCORE_LANES == 8)
  const auto pairs_from = [&](size_t l) -> Vec {
#if LMCORE_LANES == 4
    return _mm256_loadu2_m128d(pair(l + 2), pair(l));
#else
    // A masked broadcast from memory needs no shuffle.
    __m512d pairs = _mm512_maskz_broadcast_f64x2(0xff, _mm_loadu_pd(pair(l)));
    LMCORE_UNROLL for (size_t k = 2; k < kLanes; k += 2) {
      pairs = _mm512_mask_broadcast_f64x2(pairs, __mmask8(3 << k), _mm_loadu_pd(pair(l + k)));
    }
    return pairs;
#endif
  };
  const Vec even = pairs_from(0), odd = pairs_from(1);
  return {shuffle<detail::Interleave<1, 0>>(even, odd),
          shuffle<detail::Interleave<1, 1>>(even, odd)};
#else
  return {from_lanes([&](size_t l) { return pair(l)[0]; }),
          from_lanes([&](size_t l) { return pair(l)[1]; })};
#endif
}

// Lane l of the result is the sum of lanes 0 .. l.
template <size_t Run = 1>
LMCORE_INLINE Vec running_sum(Vec value) {
  if constexpr (Run < kLanes) {
    return running_sum<2 * Run>(value + shuffle<detail::CarryUp<Run>>(value, Vec{}));
  } else {
    return value;
  }
}

template <size_t Run = 1>
LMCORE_INLINE Vec running_product(Vec value) {
  if constexpr (Run < kLanes) {
    return running_product<2 * Run>(value * shuffle<detail::CarryUp<Run>>(value, splat(1)));
  } else {
    return value;
  }
}

// sums[t] is the sum of (values[k] - mean) gain over k <= t; `sums` may be `values`.
inline void partial_sums(const double* values, size_t size, double mean, double gain,
                         double* sums) {
  Vec carry = {};
  const auto next = [&](Vec value) {
    const Vec local = running_sum((value - mean) * gain), total = local + carry;
    carry += local[kLanes - 1];
    return total;
  };
  size_t t = 0;
  for (; t + kLanes <= size; t += kLanes) store(sums + t, next(load(values + t)));
  if (t < size) store_within(sums, t, size, next(load_within(values, t, size)));
}

}  // namespace lmcore
