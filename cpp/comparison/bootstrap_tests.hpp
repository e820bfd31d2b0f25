// The published procedures for many models, which hold under short memory.
#pragma once

#include "comparison/resampling.hpp"

namespace lmcore {

// Where the bootstrap of Hansen (2005) puts the means of rivals that look worse.
enum class Recentring { kConsistent, kUpper, kLower };

struct BootstrapTestOptions {
  Resampling resampling;
  bool range;  // the statistic of the confidence set: range, or else max
  Recentring recentring;
  bool studentise;
};

// Hansen, Lunde and Nason (2011); Hansen (2005), stepped down as by Romano and Wolf (2005).
ProcedureMaker bootstrap_procedure(BootstrapTestOptions options);

// Quaedvlieg (2021). The rows of a set are differentials, and it gets the share of draws whose
// smallest studentised mean exceeds its statistic.
void multi_horizon_pvalues(const LossArray& differentials, Resampling resampling,
                           const double* statistics, size_t workers, double* pvalues);

}  // namespace lmcore
