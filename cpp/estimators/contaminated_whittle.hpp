// Local Whittle for a series with added noise or level shifts. The details are the parameters of
// the SpectralModel after d.
#pragma once

#include "whittle_family.hpp"

namespace lmcore {

// Frederiksen, Nielsen and Nielsen (2012).
Method lpwn_method(size_t n, Bandwidths bandwidths, Interval bounds, size_t short_order,
                   size_t noise_order, size_t most_iterations);

// Hou and Perron (2014).
Method hou_perron_method(size_t n, Bandwidths bandwidths, Interval bounds, bool noise,
                         size_t most_iterations);

}  // namespace lmcore
