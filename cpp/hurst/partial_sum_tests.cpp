#include "hurst/partial_sum_tests.hpp"

#include "simd/shuffle.hpp"
#include "spectral/autocovariance.hpp"
#include "variance/bartlett.hpp"

namespace lmcore {
namespace {

class PartialSums : public SeriesTask {
 public:
  PartialSums(size_t n, PartialSumTest test, bool trend, LagRule rule, size_t lags)
      : n_(n), test_(test), trend_(trend), rule_(rule), lags_(lags), values_(n) {}

  Status operator()(const Centred& series, size_t, double* row) override {
    double* x = values_.data();
    series.copy_to(x);
    const double n = double(n_);
    if (trend_) {
      const auto time = [&](size_t t) { return lane_numbers() + (double(t) - (n - 1) / 2); };
      const double slope = sum_vectors(n_, [&](size_t t) { return time(t) * series.at(t); }) * 12 /
                           (n * (n * n - 1));
      for (size_t t = 0; t < n_; t += kLanes)
        store_within(x, t, n_, series.at(t) - slope * time(t));
      if (dot(x, x, n_) < 1e-26 * n) return Status::kCollinear;
    }
    const double lags = row[1] = std::floor(std::min(chosen_lags(), n - 1));
    const double variance = bartlett_sum({x, n_}, lags + 1, scratch_) / n;
    partial_sums(x, n_, 0, 1, x);
    Vec high = {}, low = {}, sum = {};
    for (size_t t = 0; t < n_; t += kLanes) {
      const Vec path = load_within(x, t, n_);
      high = max(high, path), low = min(low, path), sum += path;
    }
    const double centring = test_ == PartialSumTest::kKpss ? 0 : std::pow(sum_lanes(sum), 2) / n;
    row[0] = test_ == PartialSumTest::kLo
                 ? (max_lane(high) + max_lane(-low)) / std::sqrt(variance * n)
                 : (dot(x, x, n_) - centring) / (n * n * variance);
    return Status::kOk;
  }

 private:
  // Lo's (1991) use of Andrews (1991); Hobijn, Franses and Ooms (2004).
  double chosen_lags() {
    if (rule_ == LagRule::kGiven) return double(lags_);
    const double n = double(n_);
    const size_t pilot = rule_ == LagRule::kAndrews ? 1 : size_t(std::pow(n, 2. / 9));
    const double* g = products_({values_.data(), n_}, pilot);
    if (rule_ == LagRule::kAndrews) {
      const double rho = g[1] / g[0];
      return std::cbrt(1.5 * n * std::pow(2 * rho / (1 - rho * rho), 2));
    }
    double level = g[0], slope = 0;
    for (size_t j = 1; j <= pilot; ++j) level += 2 * g[j], slope += 2 * double(j) * g[j];
    return slope == 0 ? 0 : 1.1447 * std::cbrt(n * std::pow(slope / level, 2));
  }

  size_t n_;
  PartialSumTest test_;
  bool trend_;
  LagRule rule_;
  size_t lags_;
  Buffer<double> values_, scratch_;
  LaggedProducts products_;
};

}  // namespace

Task partial_sum_task(size_t n, PartialSumTest test, bool trend, LagRule rule, size_t lags) {
  return task_of<PartialSums>(n, 2, test, trend, rule, lags);
}

}  // namespace lmcore
