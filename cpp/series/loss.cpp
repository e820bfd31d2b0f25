#include "series/loss.hpp"

#include <stdexcept>

#include "runtime/buffer.hpp"
#include "simd/shuffle.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

Vec squared_loss(Vec actual, Vec forecast) { return (actual - forecast) * (actual - forecast); }

Vec absolute_loss(Vec actual, Vec forecast) { return abs(actual - forecast); }

Vec qlike_loss(Vec actual, Vec forecast) {
  using Limits = std::numeric_limits<double>;
  Vec logs = log(forecast);
  // The vector logarithm takes only positive, normal numbers.
  const std::uint32_t normal = lanes_at_least(forecast, splat(Limits::min())) &
                               lanes_at_least(splat(Limits::max()), forecast);
  if (normal != (1u << kLanes) - 1) {
    logs = from_lanes([&](size_t l) { return normal >> l & 1 ? logs[l] : std::log(forecast[l]); });
  }
  return logs + actual / forecast;
}

template <Vec (*Value)(Vec, Vec)>
void values_of(const double* actual, const double* forecast, size_t n, double* output) {
  for (size_t t = 0; t < n; t += kLanes) {
    const auto at = [&](const double* row) { return load_within(row, t, n, 1); };
    store_within(output, t, n, Value(at(actual), at(forecast)));
  }
}

// The differentials, in forms that keep their digits. Each is exactly zero for equal forecasts,
// fused multiply-adds or not, and is not finite if any argument is not.
Vec squared(Vec actual, Vec first, Vec second) {
  return (second - first) * ((actual - first) + (actual - second));
}

Vec absolute(Vec actual, Vec first, Vec second) {
  return absolute_loss(actual, first) - absolute_loss(actual, second);
}

// Kruse, Leschinski and Will (2017), equation (10).
Vec qlike(Vec actual, Vec first, Vec second) {
  const Vec value = log(first / second) + (actual / first) * ((second - first) / second);
  return ((min(first, second) > 0) & (actual >= 0)) ? value : splat(kNaN);
}

template <Vec (*Differential)(Vec, Vec, Vec)>
void along_time(const double* actual, const double* first, const double* second, size_t n,
                double* output) {
  for (size_t t = 0; t < n; t += kLanes) {
    const auto at = [&](const double* row) { return load_within(row, t, n, 1); };
    store_within(output, t, n, Differential(at(actual), at(first), at(second)));
  }
}

// How far each differential moves if the three inputs are off by their own size.
double absolute_reach(double actual, double first, double second) {
  return std::abs(actual) + std::abs(first) + std::abs(second);
}

double squared_reach(double actual, double first, double second) {
  return 2 * (std::abs((second - first) * actual) + std::abs((actual - first) * first) +
              std::abs((actual - second) * second));
}

double qlike_reach(double actual, double first, double second) {
  return 2 + 2 * (actual / first + actual / second);
}

// Makes a differential exactly zero, or else constant, if it is so but for rounding error. Any
// other leaves the loop at once.
void flatten_rounding(const Loss& loss, const double* const* rows, size_t n, double rounding,
                      double* z) {
  const auto error = [&](size_t t) {
    return rounding * loss.reach(rows[0][t], rows[1][t], rows[2][t]);
  };
  for (const auto& [level, slack] : {std::pair{0.0, 0.0}, std::pair{z[0], error(0)}}) {
    size_t t = 0;
    while (t < n && std::isfinite(z[t]) && std::abs(z[t] - level) <= error(t) + slack) ++t;
    if (t == n) return std::fill(z, z + n, level);
  }
}

class LossSource : public Source {
 public:
  LossSource(std::array<SourcePtr, 3> inputs, Loss loss, double rounding)
      : Source(inputs[0]->count, inputs[0]->length),
        inputs_(std::move(inputs)),
        loss_(loss),
        rounding_(rounding) {}

  std::unique_ptr<Reader> reader() const override {
    std::array<std::unique_ptr<Reader>, 3> readers;
    for (size_t k = 0; k < 3; ++k) readers[k] = inputs_[k]->reader();
    return row_reader(
        length, [n = length, loss = loss_, rounding = rounding_, readers = std::move(readers),
                 scratch = Buffer<double>(3 * length)](size_t index, double* storage) mutable {
          const double* rows[3];
          for (size_t k = 0; k < 3; ++k) rows[k] = readers[k]->read(index, 1, &scratch[k * n])[0];
          loss.differential(rows[0], rows[1], rows[2], n, storage);
          if (n > 1) flatten_rounding(loss, rows, n, rounding, storage);
          return storage;
        });
  }

 private:
  std::array<SourcePtr, 3> inputs_;
  Loss loss_;
  double rounding_;
};

}  // namespace

const Names<Loss>& losses() {
  static const Names<Loss> names = {
      {"mse", {values_of<squared_loss>, along_time<squared>, squared_reach}},
      {"mae", {values_of<absolute_loss>, along_time<absolute>, absolute_reach}},
      {"qlike", {values_of<qlike_loss>, along_time<qlike>, qlike_reach}}};
  return names;
}

SourcePtr loss_differential(std::string_view loss, SourcePtr actual, SourcePtr first,
                            SourcePtr second, double rounding) {
  const std::array inputs = {actual, first, second};
  for (const SourcePtr& input : inputs) {
    if (input->count != actual->count || input->length != actual->length) {
      throw std::invalid_argument("forecasts and outcomes differ in shape");
    }
  }
  return std::make_shared<LossSource>(inputs, losses()(loss), rounding);
}

}  // namespace lmcore
