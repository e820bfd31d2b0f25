// The processes of Will (2018), chapters 3 and 4, as recursions on independent innovations. The
// outputs have the innovations' length, less the burn-in.
#pragma once

#include <vector>

#include "series/source.hpp"

namespace lmcore {

// u_t = ar_t u_(t-1) + e_t + ma_t e_(t-1) with e_t = sigma_t z_t, from zeros: equation (3.12).
SourcePtr switching_arma_source(SourcePtr z, std::vector<double> ar, std::vector<double> ma,
                                std::vector<double> sigma);

// The same with the AR or the MA coefficient at bound a_t / max(|a_1|, .., |a_t|), where a sums
// `drift`: equations (3.15) and (4.22).
SourcePtr random_coefficient_source(SourcePtr z, SourcePtr drift, double bound,
                                    bool moving_average);

// Models A to H, by the letter; B and D take Student's t as z. Only H reads `other`.
SourcePtr volatility_source(char model, SourcePtr z, SourcePtr other, size_t burn_in);

// Qu's (2011) processes 1 to 4. A shift or switch occurs where `trigger` exceeds `threshold`.
enum class Spurious { kRandomWalkShifts, kStationaryShifts, kMarkovMean, kMarkovGarch };
SourcePtr spurious_source(Spurious kind, SourcePtr noise, SourcePtr sizes, SourcePtr trigger,
                          double threshold, size_t burn_in);

// trend_t + sigma z_t: Qu's (2011) processes 5 and 6.
SourcePtr trend_source(SourcePtr z, std::vector<double> trend, double sigma);

}  // namespace lmcore
