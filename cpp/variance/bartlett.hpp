// Bartlett-weighted sums of lagged products in O(n), in working units.
//
// The squared sums over all windows of L observations, those that overhang the ends included, weigh
// lag j by L - j. A bandwidth between two whole numbers mixes their two sums.
#pragma once

#include "series/centred.hpp"

namespace lmcore {

// One series, of any mean, and any bandwidth.
double bartlett_sum(const Centred series, double bandwidth, Buffer<double>& scratch);

// A block in lanes, with one bandwidth of at most its length.
Vec bartlett_sums(CentredBlock& block, double bandwidth);

}  // namespace lmcore
