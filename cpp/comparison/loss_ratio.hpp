// The low-frequency test on the log of the ratio of two mean losses.
#pragma once

#include "runtime/status.hpp"
#include "series/source.hpp"

namespace lmcore {

// One element per pair in each, or a row of shares. Losses in exact proportion have an infinite
// statistic, a standard error of zero, and no d or shares.
struct LossRatioOutput {
  double *statistic, *pvalue, *ratio, *standard_error, *d, *shares;
  Status* status;
};

// The p-values are two-sided. `single` says that there is only one pair.
void loss_ratio_tests(const Source& pairs, size_t horizon, bool single, size_t workers,
                      const LossRatioOutput& output);

}  // namespace lmcore
