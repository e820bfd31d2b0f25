// A vector ARMA filter, with zeros before the sample.
#pragma once

#include <cstddef>
#include <vector>

namespace lmcore {

// y_t = A_1 y_(t-1) + ... + x_t + M_1 x_(t-1) + ..., with the matrices one after another, by rows.
struct Varma {
  std::size_t series;
  std::vector<double> ar, ma;
};

// Filters `count` systems in place; they lie by system, series and time.
void varma_filter(const Varma& filter, std::size_t count, std::size_t n, std::size_t workers,
                  double* values);

}  // namespace lmcore
