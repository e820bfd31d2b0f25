#include "variance/bartlett.hpp"

#include "simd/shuffle.hpp"

namespace lmcore {
namespace {

template <class Windows>
auto mix_widths(double bandwidth, Windows windows) {
  bandwidth = std::max(bandwidth, 1.0);
  const double whole = std::floor(bandwidth), fraction = bandwidth - whole;
  if (fraction == 0) return windows(whole) / bandwidth;
  return ((1 - fraction) * windows(whole) + fraction * windows(whole + 1)) / bandwidth;
}

// The sum of term(t)^2 over `size` elements; term may read up to a vector past them.
template <class Term>
LMCORE_INLINE double sum_of_squares(size_t size, Term term) {
  const size_t whole = size - size % kLanes;
  const Vec rest = lane_numbers() < double(size - whole) ? term(whole) : Vec{};
  return sum_lanes(rest * rest) + sum_vectors(whole, [&](size_t t) {
           const Vec value = term(t);
           return value * value;
         });
}

// A running sum, and the total of its squares.
struct SlidingSum {
  Vec sum = {}, squares = {};

  // Two steps with one addition in each chain, which halves their latency.
  LMCORE_INLINE void add(Vec first, Vec second) {
    const Vec between = sum + first;
    sum += first + second;
    squares += between * between + sum * sum;
  }

  template <class Change>
  LMCORE_INLINE void slide(size_t steps, Change change) {
    for (size_t t = 0; t + 1 < steps; t += 2) add(change(t), change(t + 1));
    if (steps % 2 == 0) return;
    sum += change(steps - 1);
    squares += sum * sum;
  }
};

}  // namespace

double bartlett_sum(const Centred series, double bandwidth, Buffer<double>& scratch) {
  const size_t n = series.size;
  double* sums = scratch.at_least(n + kLanes);
  partial_sums(series.values, n, series.mean, series.gain, sums);
  store(sums + n, Vec{});
  const double total = sums[n - 1];
  return mix_widths(bandwidth, [&](double width) {
    const size_t inside = size_t(std::min(width, double(n)));
    return sum_of_squares(inside, [&](size_t t) { return load(sums + t); }) +
           sum_of_squares(n - inside,
                          [&](size_t t) { return load(sums + t + inside) - load(sums + t); }) +
           sum_of_squares(inside, [&](size_t t) { return total - load(sums + n - inside + t); }) +
           (width - double(inside)) * total * total;
  });
}

Vec bartlett_sums(CentredBlock& block, double bandwidth) {
  const Vec *x = block.lanes(), gain = block.gain, offset = block.offset;
  const size_t n = block.length;
  return mix_widths(bandwidth, [&](double whole) {
    const size_t width = size_t(whole);
    SlidingSum window;
    window.slide(width, [&](size_t t) { return x[t] * gain - offset; });
    window.slide(n - width, [&](size_t t) { return (x[t + width] - x[t]) * gain; });
    window.slide(width - 1, [&](size_t t) { return offset - x[n - width + t] * gain; });
    return window.squares;
  });
}

}  // namespace lmcore
