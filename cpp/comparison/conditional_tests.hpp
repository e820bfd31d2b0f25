// Tests that ask more of a loss differential than a mean of zero. Their variances are not centred.
#pragma once

#include "series/series_task.hpp"

namespace lmcore {

// Giacomini and White (2006), with a constant and the differential of `horizon` steps before as the
// instruments. One column: the Wald statistic.
Task giacomini_white_task(size_t n, size_t horizon);

// Giacomini and Rossi (2010). The largest absolute statistic, and then that of each window if the
// path is wanted.
Task fluctuation_task(size_t n, size_t window, size_t lags, bool path);

}  // namespace lmcore
