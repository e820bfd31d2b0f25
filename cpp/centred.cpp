#include "centred.hpp"

namespace lmcore {

Centred centre(const double* values, size_t size) {
  // Sums of deviations from the first value lose nothing to a large mean.
  const double origin = values[0];
  Vec sums[4] = {}, peaks[4] = {};
  const auto add = [&](size_t chain, Vec value) {
    sums[chain] += value - origin;
    peaks[chain] = max(peaks[chain], abs(value - origin));
  };
  size_t t = 0;
  for (; t + 4 * kLanes <= size; t += 4 * kLanes) {
    LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) add(k, load(values + t + k * kLanes));
  }
  for (; t < size; t += kLanes) add(0, load_within(values, t, size, origin));
  const double sum = sum_lanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
  const double peak = max_lane(max(max(peaks[0], peaks[1]), max(peaks[2], peaks[3])));

  if (!std::isfinite(sum) || peak > 0x1p1020 || (peak > 0 && peak < 0x1p-1020)) {
    const bool finite = std::all_of(values, values + size, [](double x) { return std::isfinite(x); });
    return {values, 0, 0, 1, finite ? Status::kOutOfRange : Status::kNotFinite};
  }
  if (peak == 0) return {values, size, origin, 1, Status::kConstant};
  const Bits exponent = Bits(splat(peak)) >> 52;
  return {values, size, origin + sum / double(size), Vec((2046 - exponent) << 52)[0], Status::kOk};
}

}  // namespace lmcore
