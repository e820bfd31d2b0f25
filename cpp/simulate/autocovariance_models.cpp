#include "simulate/autocovariance_models.hpp"

#include "runtime/parallel.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

// Hosking (1981).
void fractional(double d, size_t lags, double* output) {
  double value = fractional_noise_variance(d);
  for (size_t lag = 0; lag < lags; ++lag) {
    poll_interrupt_at(lag);
    output[lag] = value;
    value *= (double(lag) + d) / (double(lag + 1) - d);
  }
}

// The second difference of |k|^(2H) / 2. It cancels at long lags, where its binomial series is
// used.
void fractional_gaussian(double d, size_t lags, double* output) {
  constexpr size_t kShortLags = 8;
  const double exponent = 1 + 2 * d;
  const auto power = [&](double lag) { return std::pow(std::abs(lag), exponent); };
  output[0] = 1;
  for (size_t lag = 1; lag < std::min(lags, kShortLags); ++lag) {
    output[lag] = (power(lag + 1.0) + power(lag - 1.0)) / 2 - power(double(lag));
  }
  std::array<double, 10> binomials;
  double binomial = 1;
  for (size_t k = 1; k <= 2 * binomials.size(); ++k) {
    binomial *= (2 * d + (2 - double(k))) / double(k);
    binomials[(k - 1) / 2] = binomial;
  }
  for (size_t lag = kShortLags; lag < lags; lag += kLanes) {
    poll_interrupt_at(lag);
    const Vec k = lane_numbers() + double(lag);
    store_within(output, lag, lags,
                 exp((exponent - 2) * log(k)) * polynomial(1 / (k * k), binomials));
  }
}

}  // namespace

double fractional_noise_variance(double d) {
  return std::tgamma(1 - 2 * d) / std::pow(std::tgamma(1 - d), 2);
}

void noise_autocovariances(Noise noise, double d, size_t lags, double* output) {
  if (lags > 0) (noise == Noise::kFractional ? fractional : fractional_gaussian)(d, lags, output);
}

}  // namespace lmcore
