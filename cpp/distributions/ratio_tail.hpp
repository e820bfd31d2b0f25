// The exact tail P(N^2 > c^2 |V|) of a normal N over a Gaussian quadratic form V.
#pragma once

#include <vector>

namespace lmcore {

// With independent standard normals y_i and g:
//   N = sum_i sqrt(loadings[i]) y_i,
//   V = sum_i eigenvalues[i] y_i^2 + rest_mean + sqrt(rest_variance) g.
// V should be scaled to a size of about one.
struct GaussianRatio {
  std::vector<double> eigenvalues, loadings;
  double rest_mean, rest_variance;
};

// The tail at each of the increasing cutoffs c, to about 1e-14. After the first value below
// `floor` it stops, so the result may be shorter.
std::vector<double> ratio_tail(const GaussianRatio& ratio, const std::vector<double>& cutoffs,
                               double floor);

}  // namespace lmcore
