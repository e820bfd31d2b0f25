#include "simulate/arfima_filter.hpp"

#include <stdexcept>

#include "numerics/exponential_sum.hpp"
#include "runtime/buffer.hpp"
#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"
#include "simulate/autocovariance_models.hpp"

namespace lmcore {
namespace {

// Time steps that pass through all stages at once, within the first-level cache.
constexpr size_t kTile = 4096 / sizeof(Vec);
constexpr double kFastTolerance = 1e-7;

// The Cholesky factor of the covariance of FI(d) is the truncated filter between two diagonal
// scalings. This follows from the closed form of the Durbin-Levinson coefficients (Hosking 1981):
// with g_t = Gamma(t + 1 - d) / t! and prediction variances v_t, (1 - L)^d (g x) = g sqrt(v) e.
struct StationaryStart {
  StationaryStart(size_t n, double d) : before(n), after(n) {
    double g = 1, variance = fractional_noise_variance(d);
    for (size_t t = 0; t < n; ++t) {
      poll_interrupt_at(t);
      before[t] = g * std::sqrt(variance);
      after[t] = 1 / g;
      const double next = double(t + 1), partial_correlation = d / (next - d);
      g *= (next - d) / next;
      variance *= (1 - partial_correlation) * (1 + partial_correlation);
    }
  }
  size_t bytes() const { return before.bytes() + after.bytes(); }

  Buffer<double> before, after;
};

class FilteredSource : public Source {
 public:
  FilteredSource(SourcePtr innovations, ArfimaFilter arfima)
      : Source(innovations->count, innovations->length - arfima.burn_in),
        innovations(std::move(innovations)),
        filter(std::move(arfima)),
        whole(std::nearbyint(filter.d)) {
    const size_t total = length + filter.burn_in;
    const double tolerance = filter.fast ? kFastTolerance : ExponentialSum::kExact;
    if (filter.d != whole) fraction = cached<ExponentialSum>(total, filter.d - whole, tolerance);
    if (filter.stationary && fraction) start = cached<StationaryStart>(total, filter.d);
  }

  std::unique_ptr<Reader> reader() const override;
  size_t block() const override { return kLanes; }

  const SourcePtr innovations;
  const ArfimaFilter filter;
  const double whole;
  std::shared_ptr<const ExponentialSum> fraction;
  std::shared_ptr<const StationaryStart> start;
};

class FilterReader : public Reader {
 public:
  explicit FilterReader(const FilteredSource& source)
      : source_(source),
        filter_(source.filter),
        innovations_(source.innovations->reader()),
        states_(source.fraction ? source.fraction->poles.size() : 0),
        levels_(size_t(std::abs(source.whole))),
        ma_window_(filter_.ma.size() + kTile),
        ar_window_(filter_.ar.size() + kTile) {}

  Rows read(size_t first, size_t count, double* storage) override {
    const auto outputs = lane_rows(storage, source_.length, count);
    filter(
        first, count, storage, [&](size_t) { return output_; },
        [&](size_t t, size_t size) {
          if (count > 1) return lanes_to_rows(output_, size, outputs, t);
          for (size_t k = 0; k < size; ++k) storage[t + k] = output_[k][0];
        });
    Rows rows;
    std::copy(outputs.begin(), outputs.end(), rows.begin());
    return rows;
  }

  bool read_lanes(size_t first, size_t count, double* storage, Vec* lanes) override {
    filter(first, count, storage, [&](size_t t) { return lanes + t; }, [](size_t, size_t) {});
    return true;
  }

 private:
  // The tile of outputs from t on is made at place(t), and then done(t, size) is called.
  template <class Place, class Done>
  void filter(size_t first, size_t count, double* storage, Place place, Done done) {
    const size_t burn_in = filter_.burn_in, total = source_.length + burn_in;
    const bool in_stretches = innovations_->in_stretches();
    Rows inputs{};
    if (!in_stretches) {
      double* rows = burn_in ? with_burn_in_.at_least(count * total) : storage;
      inputs = innovations_->read(first, count, rows);
      for (size_t l = count; l < kLanes; ++l) inputs[l] = inputs[0];
    }
    std::fill_n(states_.data(), states_.size(), Vec{});
    std::fill_n(levels_.data(), levels_.size(), Vec{});
    std::fill_n(ma_window_.data(), filter_.ma.size(), Vec{});
    std::fill_n(ar_window_.data(), filter_.ar.size(), Vec{});

    const bool slow_tiles = filter_.ar.size() + filter_.ma.size() > 1000;
    for (size_t t = 0, size, tiles = 0; t < total; t += size) {
      if (++tiles % 64 == 0 || slow_tiles) poll_interrupt();
      size = std::min(kTile, (t < burn_in ? burn_in : total) - t);
      Vec* tile = t < burn_in ? output_ : place(t - burn_in);
      Vec* input = source_.fraction ? input_ : tile;
      if (in_stretches) {
        innovations_->read_stretch(first, count, t, size, input);
      } else if (count == 1) {
        for (size_t k = 0; k < size; ++k) input[k] = splat(inputs[0][t + k]);
      } else {
        rows_to_lanes(inputs, t, size, input, [](size_t, Vec value) { return value; });
      }
      if (source_.fraction) integrate_fraction(t, size, tile, count == 1);
      integrate_whole(tile, size);
      apply_arma(tile, size);
      if (t >= burn_in) done(t - burn_in, size);
    }
  }

  void integrate_fraction(size_t start, size_t size, Vec* output, bool alone) {
    const auto scale = [&](Vec* tile, const Buffer<double>& factors) {
      for (size_t t = 0; t < size; ++t) tile[t] *= factors[start + t];
    };
    if (source_.start) scale(input_, source_.start->before);
    alone ? source_.fraction->filter_one(states_.data(), input_, size, output)
          : source_.fraction->add_to(states_.data(), input_, input_, size, output);
    if (source_.start) scale(output, source_.start->after);
  }

  void integrate_whole(Vec* tile, size_t size) {
    for (size_t k = 0; k < levels_.size(); ++k) {
      Vec level = levels_[k];
      if (source_.whole > 0) {
        for (size_t t = 0; t < size; ++t) tile[t] = level += tile[t];
      } else {
        for (size_t t = 0; t < size; ++t) {
          const Vec previous = std::exchange(level, tile[t]);
          tile[t] -= previous;
        }
      }
      levels_[k] = level;
    }
  }

  // Each window holds the lags from earlier tiles, and then the present tile.
  void apply_arma(Vec* tile, size_t size) {
    if (filter_.sigma != 1) {
      for (size_t t = 0; t < size; ++t) tile[t] *= filter_.sigma;
    }
    if (const size_t q = filter_.ma.size()) {
      Vec* window = ma_window_.data();
      std::copy_n(tile, size, window + q);
      for (size_t lag = 1; lag <= q; ++lag) {
        const double coefficient = filter_.ma[lag - 1];
        for (size_t t = 0; t < size; ++t) tile[t] += coefficient * window[q + t - lag];
      }
      std::copy_n(window + size, q, window);
    }
    if (const size_t p = filter_.ar.size()) {
      Vec* window = ar_window_.data();
      Vec latest = window[p - 1];
      for (size_t t = 0; t < size; ++t) {
        Vec sum = tile[t];
        for (size_t lag = p; lag > 1; --lag) sum += filter_.ar[lag - 1] * window[p + t - lag];
        tile[t] = window[p + t] = latest = sum + filter_.ar[0] * latest;
      }
      std::copy_n(window + size, p, window);
    }
  }

  const FilteredSource& source_;
  const ArfimaFilter& filter_;
  std::unique_ptr<Reader> innovations_;
  Buffer<double> with_burn_in_;
  Buffer<Vec> states_, levels_, ma_window_, ar_window_;
  Vec input_[kTile], output_[kTile];
};

std::unique_ptr<Reader> FilteredSource::reader() const {
  return std::make_unique<FilterReader>(*this);
}

}  // namespace

SourcePtr filtered_source(SourcePtr innovations, ArfimaFilter filter) {
  if (filter.burn_in >= innovations->length) throw std::invalid_argument("burn-in leaves no data");
  const bool identity = filter.d == 0 && filter.ar.empty() && filter.ma.empty() &&
                        filter.sigma == 1 && filter.burn_in == 0;
  if (identity) return innovations;
  return std::make_shared<FilteredSource>(std::move(innovations), std::move(filter));
}

}  // namespace lmcore
