// Two-sided tail probabilities P(|t| > c) and their inverse, interpolated from a table.
//
// A row holds logit P at equal steps of log c - log_scale; beyond its ends it continues in a
// straight line. Rows lie at equal steps of atanh 2d. A table of one row serves one fixed d.
#pragma once

#include <cstddef>

namespace lmcore {

struct Grid {
  double first, step;
  std::size_t size;
};

struct TailTable {
  // A lookup reads this many rows, centred on its d, and needs only those to be filled in.
  static constexpr std::size_t kRowsRead = 6;

  Grid rows, columns;
  const double *logits, *log_scales;
};

// `d` has one element for each value, or is null for a table of one row.
void tail_probabilities(const TailTable& table, const double* cutoffs, const double* d,
                        std::size_t count, std::size_t workers, double* tails);
void tail_cutoffs(const TailTable& table, const double* tails, const double* d, std::size_t count,
                  std::size_t workers, double* cutoffs);

}  // namespace lmcore
