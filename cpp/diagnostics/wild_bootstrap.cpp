#include "diagnostics/wild_bootstrap.hpp"

#include "arma/arfima_fit.hpp"
#include "diagnostics/arma_score.hpp"
#include "runtime/parallel.hpp"
#include "simulate/philox.hpp"

namespace lmcore {
namespace {

// A draw only has to fall on the right side of the observed statistic.
constexpr double kObservedTolerance = 1e-13, kDrawTolerance = 1e-6;

class WildBootstrap : public SeriesTask {
 public:
  WildBootstrap(size_t n, NullHypothesis null, BootstrapOptions options)
      : n_(n),
        options_(options),
        filter_(n, null),
        fit_(n, {options.p, options.q, {0, 1}, {0.0}, false, true, kMostIterations}),
        score_(n, kObservedTolerance),
        draw_score_(n, kDrawTolerance),
        philox_(options.key),
        halo_(std::max(options.p.highest, options.q.highest)),
        sample_(halo_ + n),
        shocks_(options.q.highest ? halo_ + n : 0) {
    std::fill_n(sample_.data(), halo_, Vec{});
  }

  Status operator()(const Centred& series, size_t index, double* row) override {
    const double* u = filter_(series);
    if (const Status status = fit_({u, n_}); status != Status::kOk) return status;
    const size_t p = fit_.ar.size(), q = fit_.ma.size();
    std::vector<double> coefficients = fit_.ar;
    coefficients.insert(coefficients.end(), fit_.ma.begin(), fit_.ma.end());
    Vec* sample = sample_.data() + halo_;
    for (size_t t = 0; t < n_; ++t) sample[t] = splat(u[t]);
    const double observed = score_(sample, p, q, coefficients.data())[0];
    if (!std::isfinite(observed)) return Status::kZeroVariance;

    Vec counts[3] = {};
    for (size_t first = 0; first < options_.draws; first += kLanes) {
      poll_interrupt();
      p <= 1 && q == 0 ? draw<true>(index, first) : draw<false>(index, first);
      const Vec value = draw_score_(sample, p, q, coefficients.data());
      const Vec one = lane_numbers() + double(first) < double(options_.draws) ? splat(1) : Vec{};
      // A draw without a statistic counts against rejecting.
      counts[0] += value < observed ? Vec{} : one;
      counts[1] += value > observed ? Vec{} : one;
      counts[2] += abs(value) < std::abs(observed) ? Vec{} : one;
    }
    row[0] = observed, row[4] = double(p), row[5] = double(q);
    for (size_t k = 0; k < 3; ++k) row[1 + k] = sum_lanes(counts[k]);
    return Status::kOk;
  }

 private:
  // The fitted ARMA, driven by the centred residuals with random signs. A counter gives the signs
  // of 128 observations of one draw, and each lane has its own draw.
  template <bool AtMostAr1>
  void draw(std::uint64_t series, size_t first) {
    const size_t p = AtMostAr1 ? 1 : fit_.ar.size(), q = AtMostAr1 ? 0 : fit_.ma.size();
    const double *ar = fit_.ar.data(), *ma = fit_.ma.data(), *e = fit_.residuals;
    const double *constant = filter_.constant(), first_ar = fit_.ar.empty() ? 0 : ar[0];
    if (first == 0) mean_ = centre(e, n_).mean;
    Vec *sample = sample_.data() + halo_, *shocks = q ? shocks_.data() + halo_ : nullptr;
    if (q) std::fill_n(shocks - halo_, halo_, Vec{});
    const Bits draws = __builtin_convertvector(lane_numbers(), Bits) + first;
    const double mean = mean_;
    Vec last = {}, level = {};
    for (size_t start = 0; start < n_; start += 128) {
      const Words words =
          philox_({Bits{} + start / 128, draws, Bits{} + series, Bits{} + (series >> 32)});
      for (size_t t = start, word = 0; t < std::min(n_, start + 128); ++word) {
        Bits signs = words[word] << 32;
        for (const size_t end = std::min(n_, t + 32); t < end; ++t, signs += signs) {
          Vec value = Vec(Bits(splat(e[t] - mean)) ^ (signs & (std::uint64_t{1} << 63)));
          if (q) shocks[t] = value;
          for (size_t lag = q; lag > 0; --lag) value += ma[lag - 1] * *(shocks + t - lag);
          for (size_t lag = p; lag > 1; --lag) value += ar[lag - 1] * *(sample + t - lag);
          sample[t] = last = value + first_ar * last;
          if (constant) level += constant[t] * last;
        }
      }
    }
    for (size_t t = 0; constant && t < n_; ++t) sample[t] -= level * constant[t];
  }

  size_t n_;
  BootstrapOptions options_;
  NullFilter filter_;
  FittedArfima fit_;
  ArmaScore score_, draw_score_;
  Philox philox_;
  size_t halo_;
  Buffer<Vec> sample_, shocks_;
  double mean_ = 0;
};

}  // namespace

Task wild_bootstrap_task(size_t n, NullHypothesis null, BootstrapOptions options) {
  return task_of<WildBootstrap>(n, 6, null, options);
}

}  // namespace lmcore
