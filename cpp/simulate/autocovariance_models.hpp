// Theoretical autocovariances of the two long-memory noises, for |d| < 1/2.
#pragma once

#include <cstddef>

namespace lmcore {

enum class Noise {
  kFractional,          // FI(d) with unit innovation variance
  kFractionalGaussian,  // increments of fractional Brownian motion, H = d + 1/2, unit variance
};

double fractional_noise_variance(double d);

// Lags 0 .. lags - 1.
void noise_autocovariances(Noise noise, double d, std::size_t lags, double* output);

}  // namespace lmcore
