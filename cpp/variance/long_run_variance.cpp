#include "variance/long_run_variance.hpp"

#include "variance/bartlett.hpp"

namespace lmcore {
namespace {

// Relative to the sum of squares, per lag with weight.
constexpr double kRounding = 1e-15;

// Weights of lags `first`.. in a one-sided sum.
Vec lag_weights(const LagWindow& window, size_t first, double bandwidth) {
  const Vec lag = lane_numbers() + double(first);
  return lag == 0 ? splat(1) : 2 * window(lag / std::max(bandwidth, 1e-100));
}

}  // namespace

// By Parseval's identity, the weighted sum of lagged products is the squared modulus of the
// series' transform times the real part of the weights' transform.
struct LongRunVariance::WindowSpectrum {
  WindowSpectrum(size_t window_index, size_t size, double bandwidth) {
    const LagWindow& window = lag_windows()[window_index];
    const size_t lags = window.last_lag(bandwidth, size) + 1;
    fft = right_angle_fft(size + lags - 1);
    Buffer<double> weights(lags);
    for (size_t lag = 0; lag < lags; lag += kLanes) {
      store_within(weights.data(), lag, lags, lag_weights(window, lag, bandwidth));
    }
    Buffer<CVec> transform(fft->vectors());
    fold(*fft, {weights.data(), lags}, transform.data());
    fft->forward(transform.data());
    values = Buffer<Vec>(fft->vectors());
    for (size_t k = 0; k < values.size(); ++k) values[k] = transform[k].re;
  }
  size_t bytes() const { return values.bytes() + fft->bytes(); }

  std::shared_ptr<const RowFft> fft;
  Buffer<Vec> values;
};

KernelEstimate<Vec> LongRunVariance::operator()(CentredBlock& block) {
  if (across_series() && block.lanes()) {
    return {bartlett_sums(block, options_.bandwidth) / double(block.length),
            splat(options_.bandwidth)};
  }
  KernelEstimate<Vec> estimates{};
  for (size_t l = 0; l < kLanes; ++l) {
    if (!block.series[l].size || block.series[l].status != Status::kOk) continue;
    const auto [variance, bandwidth] = estimate(block.series[l]);
    estimates.variance[l] = variance;
    estimates.bandwidth[l] = bandwidth;
  }
  return estimates;
}

KernelEstimate<double> LongRunVariance::estimate(const Centred& original) {
  const size_t n = original.size;
  Centred series = original;
  double recolouring = 1;
  if (options_.prewhiten) {  // Andrews and Monahan (1992), without their bound on rho
    const double* products = products_(original, 1);
    const double last = original.at(n - 1)[0];
    const double rho = products[1] / (products[0] - last * last);
    double* residuals = residuals_.at_least(n - 1);
    for (size_t t = 0; t < n - 1; t += kLanes) {
      store_within(residuals, t, n - 1, original.at(t + 1) - rho * original.at(t));
    }
    series = {residuals, n - 1};
    recolouring = 1 / ((1 - rho) * (1 - rho));
  }
  const double bandwidth = choose_bandwidth(series, n);
  if (!std::isfinite(bandwidth * recolouring)) return {0, bandwidth};

  const bool few_lags =
      options_.window->last_lag(bandwidth, series.size) <= LaggedProducts::kMostDirectLags / 2;
  const bool shared_weights = options_.rule == BandwidthRule::kFixed;
  const Sum sum = bartlett_ ? Sum{bartlett_sum(series, bandwidth, partial_sums_), 0}
                  : shared_weights && !few_lags ? sum_by_spectrum(series, bandwidth)
                                                : sum_by_lags(series, bandwidth);
  return {std::abs(sum.value) > sum.noise ? sum.value / double(n) * recolouring : 0, bandwidth};
}

double LongRunVariance::choose_bandwidth(const Centred& series, size_t n) {
  if (options_.rule == BandwidthRule::kFixed) return options_.bandwidth;
  const LagWindow& window = *options_.window;
  const auto bandwidth = [&](size_t size, double curvature) {
    return window.constant *
           std::pow(double(size) * curvature * curvature, 1.0 / (2 * window.order + 1));
  };

  if (options_.rule == BandwidthRule::kAndrews) {
    // The slope of a regression on the first lag and a constant.
    const size_t size = series.size;
    const double* products = products_(series, 1);
    const double sum = sum_vectors(size, [&](size_t t) { return series.at(t); });
    const double first = series.at(0)[0], last = series.at(size - 1)[0], pairs = double(size - 1);
    const double covariance = products[1] - (sum - first) * (sum - last) / pairs;
    const double variance = products[0] - last * last - (sum - last) * (sum - last) / pairs;
    const double rho = variance > 1e-13 * products[0] ? covariance / variance : 0;
    return bandwidth(size, 2 * rho / ((1 - rho) * (window.order == 1 ? 1 + rho : 1 - rho)));
  }

  const double pilot = (options_.prewhiten ? 3 : 4) * std::pow(double(n) / 100, window.pilot_rate);
  const size_t lags = std::min(size_t(pilot), series.size - 1);
  const double* products = products_(series, lags);
  double level = products[0], derivative = 0;
  for (size_t lag = 1; lag <= lags; ++lag) {
    level += 2 * products[lag];
    derivative += 2 * products[lag] * double(window.order == 1 ? lag : lag * lag);
  }
  const double real = bandwidth(n, derivative / level);
  return options_.rule == BandwidthRule::kNeweyWest ? real : std::floor(real) + 1;
}

LongRunVariance::Sum LongRunVariance::sum_by_spectrum(const Centred& series, double bandwidth) {
  if (!window_spectrum_) {
    const size_t window_index = options_.window - lag_windows().data();
    window_spectrum_ = cached<WindowSpectrum>(window_index, series.size, bandwidth);
  }
  const RowFft& fft = *window_spectrum_->fft;
  const Vec* weights = window_spectrum_->values.data();
  CVec* spectrum = spectrum_.at_least(fft.vectors());
  fold(fft, series, spectrum);
  fft.forward(spectrum);
  Vec weighted = {}, total = {};
  for (size_t k = 0, end = fft.vectors(); k < end; ++k) {
    const Vec power = squared_modulus(spectrum[k]);
    weighted += power * weights[k];
    total += power;
  }
  const double size = double(fft.size());
  return {sum_lanes(weighted) / size, kRounding * (1 + bandwidth) * sum_lanes(total) / size};
}

LongRunVariance::Sum LongRunVariance::sum_by_lags(const Centred& series, double bandwidth) {
  const size_t lags = options_.window->last_lag(bandwidth, series.size) + 1;
  const double* products = products_(series, lags - 1);
  const double value = sum_vectors(lags, [&](size_t lag) {
    return load_within(products, lag, lags) * lag_weights(*options_.window, lag, bandwidth);
  });
  return {value, kRounding * (1 + std::min(bandwidth, double(lags))) * products[0]};
}

}  // namespace lmcore
