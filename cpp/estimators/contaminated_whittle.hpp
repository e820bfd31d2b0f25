// Local Whittle for a series with added noise or level shifts. The details are the parameters of
// the SpectralModel after d.
#pragma once

#include "estimators/whittle_family.hpp"

namespace lmcore {

// The boxes of the R package LongMemoryTS.
inline constexpr Interval kLpwnNoise = {1e-6, 1e6}, kHouPerronWeight = {0, 1e4};

// Frederiksen, Nielsen and Nielsen (2012).
Method lpwn_method(size_t n, Bandwidths bandwidths, Interval bounds, size_t short_order,
                   size_t noise_order, size_t most_iterations);

// Hou and Perron (2014).
Method hou_perron_method(size_t n, Bandwidths bandwidths, Interval bounds, bool noise,
                         size_t most_iterations);

}  // namespace lmcore
