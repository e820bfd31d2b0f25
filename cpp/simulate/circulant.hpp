#pragma once

#include "simulate/autocovariance_models.hpp"
#include "simulate/random.hpp"

namespace lmcore {

// Exact stationary Gaussian draws by circulant embedding (Davies and Harte 1987).
SourcePtr gaussian_source(Replications replications, size_t length, Noise noise, double d);

}  // namespace lmcore
