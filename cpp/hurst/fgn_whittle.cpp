// With u = j / n and a = 2H + 1, the spectrum is sin^2(pi u) (zeta(a, u) + zeta(a, 1 - u)). Apart
// from u^-a, that sum of Hurwitz's functions is the even series
//
//   2 sum_k binomial(a + 2k - 1, 2k) zeta(a + 2k) u^(2k),
//
// whose terms fall at least fourfold.
#include "hurst/fgn_whittle.hpp"

#include "runtime/parallel.hpp"
#include "simd/jet.hpp"
#include "simd/vector_math.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore {
namespace {

constexpr size_t kSeriesTerms = 16;
using Series = std::array<double, kSeriesTerms>;

// The coefficients and their two derivatives in H. Riemann's zeta is by Euler and Maclaurin.
std::array<Series, 3> zeta_series(double hurst) {
  constexpr size_t kDirect = 6;
  Jet powers[kDirect + 1], s = {2 * hurst + 1, 2}, binomial = {2};
  for (size_t j = 1; j <= kDirect; ++j) {
    const double slope = -2 * std::log(double(j)), value = std::exp(slope * s.value / 2);
    powers[j] = {value, value * slope, value * slope * slope};
  }
  std::array<Series, 3> series;
  for (size_t k = 0; k < kSeriesTerms; ++k) {
    const Jet rise = s * (s + Jet{1});
    Jet tail = Jet{kDirect} / (s - Jet{1}) + Jet{0.5}, factor = s * Jet{1. / kDirect}, next = s;
    for (const double bernoulli : {1. / 12, -1. / 720, 1. / 30240, -1. / 1209600}) {
      if (k > 3) break;
      tail = tail + factor * Jet{bernoulli};
      factor = factor * (next + Jet{1}) * (next + Jet{2}) * Jet{1. / (kDirect * kDirect)};
      next.value += 2;
    }
    Jet zeta = tail * powers[kDirect];
    for (size_t j = 1; j <= kDirect; ++j) {
      if (j < kDirect) zeta = zeta + powers[j];
      const double shrink = 1 / double(j * j);
      powers[j] = {powers[j].value * shrink, powers[j].slope * shrink,
                   powers[j].curvature * shrink};
    }
    const Jet term = binomial * zeta;
    series[0][k] = term.value, series[1][k] = term.slope, series[2][k] = term.curvature;
    binomial = binomial * rise * Jet{1 / double((2 * k + 1) * (2 * k + 2))};
    s.value += 2;
  }
  return series;
}

class FgnWhittle : public SeriesTask {
 public:
  explicit FgnWhittle(size_t n)
      : m_((n - 1) / 2),
        periodogram_(n, n / 2, true),
        ordinates_(n / 2),
        frequencies_(ceil_div(m_, kLanes)) {
    for (size_t v = 0; v < frequencies_.size(); ++v) {
      const Vec j = lane_numbers() + double(v * kLanes + 1), u = min(j / double(n), splat(0.5));
      const Vec sine = sincos_pi(u).sin;
      frequencies_[v] = {u * u, -2 * log(u), 1 / (sine * sine), j <= double(m_) ? splat(1) : Vec{}};
    }
  }

  Status operator()(const Centred& series, size_t, double* row) override {
    series.copy_to(working_.at_least(series.size));
    periodogram_.along({working_.data(), series.size}, ordinates_.data());
    // The first autocorrelation is 2^(2H - 1) - 1.
    Vec total = {}, changes = {};
    for (size_t v = 0; v < frequencies_.size(); ++v) {
      const Vec power = load_within(ordinates_.data(), v * kLanes, m_);
      total += power, changes += power / frequencies_[v].inverse_gain;
    }
    if (sum_lanes(total) < kNoPower * double(m_)) return Status::kNoPower;
    const double start = 1 + std::log2(1 - sum_lanes(changes) / sum_lanes(total) + 1e-9) / 2;
    const auto objective = [&](const double* hurst, double* gradient, double* hessian) {
      return evaluate(*hurst).report(gradient, hessian);
    };
    row[0] = minimise(objective, {kHurstRange}, {start}, 0.2).x[0];
    row[1] = 1 / std::sqrt(information_);
    return Status::kOk;
  }

 private:
  struct Frequency {
    Vec square, log_slope, inverse_gain, counts;
  };

  // log mean(I / f) + mean(log f), less a constant.
  Jet evaluate(double hurst) {
    const auto series = zeta_series(hurst);
    Vec ratios[3] = {}, logs[3] = {}, squares = {}, product = splat(1);
    for (size_t v = 0; v < frequencies_.size(); ++v) {
      if (v % 8192 == 8191) poll_interrupt();
      const auto [square, log_slope, inverse_gain, counts] = frequencies_[v];
      const Vec pole = exp(log_slope * (hurst + 0.5)), f = pole + polynomial(square, series[0]);
      const Vec inverse = counts / f;
      const Vec slope = (pole * log_slope + polynomial(square, series[1])) * inverse;
      const Vec bend =
          (pole * log_slope * log_slope + polynomial(square, series[2])) * inverse - slope * slope;
      const Vec ratio = load_within(ordinates_.data(), v * kLanes, m_) * inverse_gain * inverse;
      ratios[0] += ratio, ratios[1] -= ratio * slope, ratios[2] += ratio * (slope * slope - bend);
      logs[1] += slope, logs[2] += bend, squares += slope * slope;
      product *= counts > 0 ? f : splat(1);
      if (v % 8 == 7) logs[0] += log(std::exchange(product, splat(1)));
    }
    const auto jet = [](const Vec* sums) {
      return Jet{sum_lanes(sums[0]), sum_lanes(sums[1]), sum_lanes(sums[2])};
    };
    logs[0] += log(product);
    const Jet log_sum = jet(logs);
    information_ = sum_lanes(squares) - log_sum.slope * log_sum.slope / double(m_);
    return log_of(jet(ratios)) + log_sum * Jet{1 / double(m_)};
  }

  size_t m_;
  Periodogram periodogram_;
  Buffer<double> working_, ordinates_;
  Buffer<Frequency> frequencies_;
  double information_ = 0;
};

}  // namespace

Task fgn_whittle_task(size_t n) { return task_of<FgnWhittle>(n, 2); }

}  // namespace lmcore
