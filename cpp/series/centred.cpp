// Sums are taken of the deviations from the first value, and so lose nothing to a large mean.
#include "series/centred.hpp"

#include "simd/shuffle.hpp"

namespace lmcore {
namespace {

// Spreads in this range leave room for sums and for rounding error in the units of the data.
constexpr double kLargestSpread = 0x1p960, kSmallestSpread = 0x1p-960;

struct Deviations {
  Vec sums[4] = {}, peaks[4] = {};

  LMCORE_INLINE Vec add(size_t chain, Vec deviation) {
    sums[chain] += deviation;
    peaks[chain] = max(peaks[chain], abs(deviation));
    return deviation;
  }
  Vec sum() const { return (sums[0] + sums[1]) + (sums[2] + sums[3]); }
  Vec peak() const { return max(max(peaks[0], peaks[1]), max(peaks[2], peaks[3])); }
};

// at(t) is observation t, or differs from it by the `origin`.
template <class At>
LMCORE_INLINE Centred from_deviations(const double* values, size_t size, double origin, double mean,
                                      double peak, At at) {
  if (!std::isfinite(mean) || peak > kLargestSpread || (peak > 0 && peak < kSmallestSpread)) {
    bool finite = true;
    for (size_t t = 0; t < size; ++t) finite &= std::isfinite(at(t));
    return {values, 0, 0, 1, finite ? Status::kOutOfRange : Status::kNotFinite};
  }
  if (peak == 0) return {values, size, origin, 1, Status::kConstant};
  const Bits exponent = Bits(splat(peak)) >> 52;
  return {values, size, origin + mean, Vec((2046 - exponent) << 52)[0], Status::kOk};
}

}  // namespace

Centred centre(const double* values, size_t size) {
  const double origin = values[0];
  Deviations deviations;
  size_t t = 0;
  for (; t + 4 * kLanes <= size; t += 4 * kLanes) {
    LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) {
      deviations.add(k, load(values + t + k * kLanes) - origin);
    }
  }
  for (; t < size; t += kLanes) deviations.add(0, load_within(values, t, size, origin) - origin);
  return from_deviations(values, size, origin, sum_lanes(deviations.sum()) / double(size),
                         max_lane(deviations.peak()), [&](size_t k) { return values[k]; });
}

Mask CentredBlock::sound() const {
  return from_lanes([&](size_t l) {
           return double(series[l].size && series[l].status == Status::kOk);
         }) != 0;
}

void CentredBlock::load(const Rows& given, size_t count) {
  Vec mean = {};
  if (lanes()) {
    Rows rows;
    for (size_t l = 0; l < kLanes; ++l) rows[l] = given[l < count ? l : 0];
    const Vec origin = from_lanes([&](size_t l) { return rows[l][0]; });
    Deviations deviations;
    // Short rows end before the hardware prefetches them. In a contiguous batch the next block
    // follows this one; elsewhere the hint does no harm.
    const bool prefetch = length <= 512;
    auto next = reinterpret_cast<std::uintptr_t>(rows[count - 1] + length);
    rows_to_lanes(rows, 0, length, lanes(), [&](size_t k, Vec value) {
      if (prefetch && k * sizeof(Vec) % 64 == 0) __builtin_prefetch(reinterpret_cast<void*>(next));
      next += sizeof(Vec);
      return deviations.add(k % 2, value - origin);
    });
    mean = deviations.sum() / double(length);
    const Vec peak = deviations.peak();
    for (size_t l = 0; l < kLanes; ++l) {
      const auto at = [&](size_t t) { return rows[l][t]; };
      series[l] =
          l < count ? from_deviations(rows[l], length, origin[l], mean[l], peak[l], at) : Centred{};
    }
  } else {
    for (size_t l = 0; l < kLanes; ++l)
      series[l] = l < count ? centre(given[l], length) : Centred{};
  }
  set_units(count, mean);
}

// The sums run in the order of load(), so both give the same bits.
void CentredBlock::load_lanes(size_t count) {
  Vec* x = lanes();
  const Vec origin = x[0];
  Deviations deviations;
  size_t t = 0;
  for (const size_t whole = length - length % kLanes; t < whole; t += 2) {
    LMCORE_UNROLL for (size_t k = 0; k < 2; ++k) x[t + k] = deviations.add(k, x[t + k] - origin);
  }
  for (; t < length; ++t) x[t] = deviations.add(0, x[t] - origin);
  const Vec mean = deviations.sum() / double(length), peak = deviations.peak();
  for (size_t l = 0; l < kLanes; ++l) {
    const auto at = [&](size_t k) { return x[k][l]; };
    series[l] =
        l < count ? from_deviations(nullptr, length, origin[l], mean[l], peak[l], at) : Centred{};
  }
  set_units(count, mean);
}

void CentredBlock::set_units(size_t count, Vec mean) {
  gain = from_lanes([&](size_t l) { return series[l < count ? l : 0].gain; });
  offset = mean * gain;
}

}  // namespace lmcore
