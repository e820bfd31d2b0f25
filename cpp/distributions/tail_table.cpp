#include "distributions/tail_table.hpp"

#include "runtime/parallel.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

constexpr size_t kRowsRead = TailTable::kRowsRead;
constexpr double kSmallest = 1e-300, kLargest = 1e300;

// Lagrange's weights at x for the points 0 .. Points - 1.
template <size_t Points, class T>
LMCORE_INLINE std::array<T, Points> lagrange(T x) {
  std::array<T, Points> weights;
  LMCORE_UNROLL for (size_t k = 0; k < Points; ++k) {
    T product = T{} + 1;
    double denominator = 1;
    LMCORE_UNROLL for (size_t other = 0; other < Points; ++other) {
      if (other == k) continue;
      product *= x - double(other);
      denominator *= double(k) - double(other);
    }
    weights[k] = product * (1 / denominator);
  }
  return weights;
}

// The table at one d, as a function of the column coordinate.
struct Slice {
  const double* logits;
  size_t rows, columns;
  std::array<double, kRowsRead> weights;
  double log_scale;

  template <size_t Count>
  LMCORE_INLINE std::array<double, Count> at_columns(size_t first) const {
    std::array<double, Count> values{};
    for (size_t r = 0; r < rows; ++r) {
      LMCORE_UNROLL for (size_t k = 0; k < Count; ++k) {
        values[k] += weights[r] * logits[r * columns + first + k];
      }
    }
    return values;
  }

  static double cubic(const std::array<double, 4>& values, double x) {
    const auto w = lagrange<4>(x);
    return (w[0] * values[0] + w[1] * values[1]) + (w[2] * values[2] + w[3] * values[3]);
  }

  double logit(double x) const {
    if (x < 1 || x >= double(columns - 2)) {
      const size_t first = x < 1 ? 0 : columns - 2;
      const auto [left, right] = at_columns<2>(first);
      return left + (right - left) * (x - double(first));
    }
    const size_t first = size_t(std::int64_t(x)) - 1;
    return cubic(at_columns<4>(first), x - double(first));
  }

  double coordinate(double target) const {
    size_t low = 0;
    for (size_t high = columns - 1; high - low > 1;) {
      const size_t middle = (low + high) / 2;
      (at_columns<1>(middle)[0] >= target ? low : high) = middle;
    }
    const auto [left, right] = at_columns<2>(low);
    double x = (target - left) / (right - left);
    if (low == 0 || low == columns - 2) return double(low) + x;
    // Over one cell the slope hardly changes, so each chord step gains more than a digit.
    const auto values = at_columns<4>(low - 1);
    for (int step = 0; step < 30; ++step) {
      const double change = (target - cubic(values, x + 1)) / (right - left);
      x = std::clamp(x + change, 0.0, 1.0);
      if (std::abs(change) < 1e-12) break;
    }
    return double(low) + x;
  }
};

// Calls lookup(values, slices) on each vector of values. NaN in, NaN out.
template <class Lookup>
void look_up(const TailTable& table, const double* values, const double* d, size_t count,
             size_t workers, double* output, Lookup lookup) {
  const size_t columns = table.columns.size;
  constexpr size_t kBefore = kRowsRead / 2 - 1, kCost = 8;
  const double last_centre = double(table.rows.size) - double(kRowsRead / 2 + 1);
  const BlockTask task = [&](size_t first, size_t) {
    const Vec value = load_within(values, first, count, kNaN);
    const Vec memory = d ? load_within(d, first, count) : Vec{};
    const Mask valid = (value == value) & (abs(memory) < 0.5);
    std::array<Slice, kLanes> slices;
    if (d) {
      const Vec twice = valid ? 2 * memory : Vec{};
      const Vec row = (log((1 + twice) / (1 - twice)) / 2 - table.rows.first) / table.rows.step;
      const Vec inside = min(max(row, splat(kBefore)), splat(last_centre));
      const Vec start =
          __builtin_convertvector(__builtin_convertvector(inside, Mask), Vec) - double(kBefore);
      const auto weights = lagrange<kRowsRead>(inside - start);
      for (size_t l = 0; l < kLanes; ++l) {
        const size_t offset = size_t(std::int64_t(start[l]));
        Slice& slice = slices[l];
        slice = {table.logits + offset * columns, kRowsRead, columns, {}, 0};
        // Past the last row the shape has settled and the scale grows like (1 - 2d)^(-1/2).
        slice.log_scale = std::max(row[l] - inside[l], 0.0) * table.rows.step;
        LMCORE_UNROLL for (size_t r = 0; r < kRowsRead; ++r) {
          slice.weights[r] = weights[r][l];
          slice.log_scale += weights[r][l] * table.log_scales[offset + r];
        }
      }
    } else {
      slices.fill({table.logits, 1, columns, {1}, table.log_scales[0]});
    }
    const Vec result = lookup(valid ? value : splat(0.5), slices);
    store_within(output, first, count, valid ? result : splat(kNaN));
  };
  for_each_block({count, kLanes, kCost}, workers, [&] { return task; });
}

Vec clamp(Vec value, double low, double high) { return min(max(value, splat(low)), splat(high)); }

}  // namespace

void tail_probabilities(const TailTable& table, const double* cutoffs, const double* d,
                        size_t count, size_t workers, double* tails) {
  const Grid grid = table.columns;
  look_up(table, cutoffs, d, count, workers, tails, [grid](Vec cutoff, const auto& slices) {
    const Vec logs = log(clamp(cutoff, kSmallest, kLargest));
    Vec logit = {};
    for (size_t l = 0; l < kLanes; ++l) {
      logit[l] = slices[l].logit((logs[l] - slices[l].log_scale - grid.first) / grid.step);
    }
    return cutoff > kLargest ? Vec{} : 1 / (1 + exp(clamp(-logit, -700, 700)));
  });
}

void tail_cutoffs(const TailTable& table, const double* tails, const double* d, size_t count,
                  size_t workers, double* cutoffs) {
  const Grid grid = table.columns;
  look_up(table, tails, d, count, workers, cutoffs, [grid](Vec tail, const auto& slices) {
    const Vec logit = log(clamp(tail / (1 - tail), kSmallest, kLargest));
    Vec logs = {};
    for (size_t l = 0; l < kLanes; ++l) {
      logs[l] = slices[l].log_scale + grid.first + grid.step * slices[l].coordinate(logit[l]);
    }
    return tail >= 1 ? Vec{} : tail <= 0 ? splat(HUGE_VAL) : exp(clamp(logs, -700, 700));
  });
}

}  // namespace lmcore
