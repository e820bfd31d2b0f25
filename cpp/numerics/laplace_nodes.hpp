// A trapezoid rule for the integrals over s > 0 that give the weights of (1 - L)^d, |d| <= 1/2:
//
//   pi_k = -sin(pi d) / pi * integral of exp(-k s) (exp(s) - 1)^d,   k >= 1.
//
// With about 70 nodes it is exact to rounding error for lags up to a few times n.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace lmcore {

struct LaplaceNode {
  double rate, width;
};

// s = exp(u - exp(knee - u)): even in log s above 1 / n, and quickly to zero below.
inline std::vector<LaplaceNode> laplace_nodes(std::size_t n) {
  constexpr double spacing = 0.25;
  const double knee = -std::log(double(n));
  std::vector<LaplaceNode> nodes;
  for (double u = knee - 4.5; u < 4.5; u += spacing) {
    const double squeeze = std::exp(knee - u), s = std::exp(u - squeeze);
    nodes.push_back({s, spacing * s * (1 + squeeze)});
  }
  return nodes;
}

}  // namespace lmcore
