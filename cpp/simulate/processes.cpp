#include "simulate/processes.hpp"

#include <stdexcept>

#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

// step(t, inputs) gives output t, with one series per lane. Each block starts from a fresh copy.
template <size_t Inputs, class Step>
class RecursionSource : public Source {
 public:
  RecursionSource(std::array<SourcePtr, Inputs> inputs, size_t burn_in, Step step)
      : Source(inputs[0]->count, inputs[0]->length - burn_in),
        inputs_(std::move(inputs)),
        burn_in_(burn_in),
        step_(std::move(step)) {
    for (const SourcePtr& input : inputs_) {
      if (input->count != count || input->length != length + burn_in || input->length <= burn_in) {
        throw std::invalid_argument("the innovations do not fit together");
      }
    }
  }

  size_t block() const override { return kLanes; }
  std::unique_ptr<Reader> reader() const override { return std::make_unique<OwnReader>(*this); }

 private:
  struct OwnReader : Reader {
    explicit OwnReader(const RecursionSource& source) : source(source) {
      for (size_t k = 0; k < Inputs; ++k) readers[k] = source.inputs_[k]->reader();
    }

    Rows read(size_t first, size_t count, double* storage) override {
      constexpr size_t tile = 64;
      const size_t burn_in = source.burn_in_, total = source.length + burn_in;
      Rows rows[Inputs];
      scratch.at_least(Inputs * count * total);
      for (size_t k = 0; k < Inputs; ++k) {
        rows[k] = readers[k]->read(first, count, &scratch[k * count * total]);
        std::fill(rows[k].begin() + count, rows[k].end(), rows[k][0]);
      }
      const auto outputs = lane_rows(storage, source.length, count);
      Step step = source.step_;
      for (size_t t = 0, size, tiles = 0; t < total; t += size) {
        if (++tiles % 1024 == 0) poll_interrupt();
        size = std::min(tile, (t < burn_in ? burn_in : total) - t);
        Vec lanes[Inputs][tile];
        for (size_t k = 0; k < Inputs; ++k) {
          rows_to_lanes(rows[k], t, size, lanes[k], [](size_t, Vec value) { return value; });
        }
        for (size_t i = 0; i < size; ++i) {
          Vec now[Inputs];
          for (size_t k = 0; k < Inputs; ++k) now[k] = lanes[k][i];
          lanes[0][i] = step(t + i, now);
        }
        if (t >= burn_in) lanes_to_rows(lanes[0], size, outputs, t - burn_in);
      }
      Rows result;
      std::copy(outputs.begin(), outputs.end(), result.begin());
      return result;
    }

    const RecursionSource& source;
    std::unique_ptr<Reader> readers[Inputs];
    Buffer<double> scratch;
  };

  std::array<SourcePtr, Inputs> inputs_;
  size_t burn_in_;
  Step step_;
};

template <size_t Inputs, class Step>
SourcePtr recursion(std::array<SourcePtr, Inputs> inputs, size_t burn_in, Step step) {
  return std::make_shared<RecursionSource<Inputs, Step>>(std::move(inputs), burn_in,
                                                         std::move(step));
}

// h <- constant + persistence h + weight (size |z| + tilt z - shift)^2
struct Garch {
  double constant, persistence, weight, size = 0, tilt = 1, shift = 0;
};

Garch garch_of(char model) {
  if (model == 'A' || model == 'B') return {0.1, 0, 0.5};
  if (model == 'C' || model == 'D') return {0.1, 0.79, 0.2};
  if (model == 'F') return {0.0216, 0.6896, 0.3174, 0, 1, 0.1108};
  if (model == 'G') return {0.005, 0.7, 0.28, 1, -0.23};
  throw std::invalid_argument("unknown model");
}

}  // namespace

SourcePtr switching_arma_source(SourcePtr z, std::vector<double> ar, std::vector<double> ma,
                                std::vector<double> sigma) {
  using Paths = std::array<std::vector<double>, 3>;
  const auto paths =
      std::make_shared<const Paths>(Paths{std::move(ar), std::move(ma), std::move(sigma)});
  for (const auto& path : *paths) {
    if (path.size() != z->length) throw std::invalid_argument("a path has another length");
  }
  return recursion<1>({z}, 0, [paths, u = Vec{}, e = Vec{}](size_t t, const Vec* in) mutable {
    const Vec before = std::exchange(e, (*paths)[2][t] * in[0]);
    return u = (*paths)[0][t] * u + (e + (*paths)[1][t] * before);
  });
}

SourcePtr random_coefficient_source(SourcePtr z, SourcePtr drift, double bound,
                                    bool moving_average) {
  return recursion<2>(
      {z, drift}, 0,
      [=, a = Vec{}, peak = splat(1e-300), past = Vec{}](size_t, const Vec* in) mutable {
        a += in[1], peak = max(peak, abs(a));
        const Vec u = bound * a / peak * past + in[0];
        past = moving_average ? in[0] : u;
        return u;
      });
}

SourcePtr volatility_source(char model, SourcePtr z, SourcePtr other, size_t burn_in) {
  if (model == 'E') {
    return recursion<1>({z}, burn_in, [log_h = Vec{}](size_t, const Vec* e) mutable {
      const Vec next = -0.23 + 0.9 * log_h + 0.25 * e[0] * (e[0] - 0.3);
      return exp(std::exchange(log_h, next) / 2) * e[0];
    });
  }
  if (model == 'H') {
    return recursion<2>({z, other}, burn_in, [h = Vec{}](size_t, const Vec* in) mutable {
      return in[0] * exp(h = 0.936 * h + 0.5 * 0.424 * in[1]);
    });
  }
  const Garch g = garch_of(model);
  return recursion<1>({z}, burn_in, [g, h = splat(g.constant)](size_t, const Vec* e) mutable {
    const Vec value = sqrt(h) * e[0], news = g.size * abs(value) + g.tilt * value - g.shift;
    h = g.constant + g.persistence * h + g.weight * news * news;
    return value;
  });
}

// The regime starts in its stationary distribution, where it has one.
SourcePtr spurious_source(Spurious kind, SourcePtr noise, SourcePtr sizes, SourcePtr trigger,
                          double threshold, size_t burn_in) {
  const auto step = [=, level = Vec{}, h = splat(1), square = Vec{}](size_t t,
                                                                     const Vec* in) mutable {
    const Vec e = in[0], size = in[1];
    const Mask event = in[2] > threshold;
    if (kind == Spurious::kRandomWalkShifts)
      return (level += event ? size : Vec{}) + std::sqrt(5.0) * e;
    if (kind == Spurious::kStationaryShifts)
      return (level = t == 0 ? size : event ? size : level) + e;
    level = t == 0 ? (size > 0 ? splat(1) : splat(-1)) : event ? -level : level;
    if (kind == Spurious::kMarkovMean) return level + e;
    h = 2 + level + 0.4 * square + 0.3 * h;
    return log(square = h * e * e);
  };
  return recursion<3>({noise, sizes, trigger}, burn_in, step);
}

SourcePtr trend_source(SourcePtr z, std::vector<double> trend, double sigma) {
  if (trend.size() != z->length) throw std::invalid_argument("the trend has another length");
  const auto path = std::make_shared<const std::vector<double>>(std::move(trend));
  return recursion<1>({z}, 0, [=](size_t t, const Vec* in) { return (*path)[t] + sigma * in[0]; });
}

}  // namespace lmcore
