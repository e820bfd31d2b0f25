// Shifts in the mean by least squares (Bai and Perron 1998, 2003).
#pragma once

#include <vector>

#include "series/series_task.hpp"

namespace lmcore {

// The number of observations before each break.
using Dates = std::vector<size_t>;

// The best partitions of one series, in working units. Each further break costs O(n^2) time and
// O(n) memory, and only when it is asked for.
class Partitions {
 public:
  Partitions(size_t n, size_t min_size);

  void load(const Centred& series);
  // (count + 1) min_size must not exceed n.
  Dates best(size_t count);
  double rss(const Dates& dates) const;
  // supF(l + 1 | l) for these l breaks. A further one keeps min_size / n of its regime on each
  // side.
  double sup_f(const Dates& dates) const;
  // Adds breaks while supF(l + 1 | l) exceeds critical[l].
  Dates sequential(const std::vector<double>& critical);

 private:
  // What a regime from `start` to `end` explains.
  double gain(size_t start, size_t end) const {
    const double sum = sums_[end] - sums_[start];
    return sum * sum / double(end - start);
  }
  void add_level();

  size_t n_, min_size_, levels_ = 0;
  Centred series_;
  std::vector<double> sums_, falling_reciprocals_;
  // Element [k][end] is the most that k breaks explain of the observations before `end`.
  std::vector<std::vector<double>> gains_;
};

struct BreakOptions {
  size_t min_size, most;
  enum Choice { kMost, kBic, kSequential } choice;
  std::vector<double> critical;  // `most` of them, for the sequential choice
};

// Gives the number of breaks; `most` dates and `most` + 1 means, with NaN for those not used; and
// for 0..most breaks the log of the residual sum of squares, and then supF.
Task breaks_task(size_t n, BreakOptions options);

// supF(1 | 0), from n standard normals.
Task sup_f_limit_task(size_t n, size_t min_size);

}  // namespace lmcore
