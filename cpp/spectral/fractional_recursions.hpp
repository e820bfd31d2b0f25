// (1 - L)^d x and its derivatives in d, for |d| <= 1/2, as sums of AR(1) recursions. Their poles
// do not depend on d, and they need no memory that grows with n.
#pragma once

#include <array>
#include <vector>

#include "numerics/laplace_nodes.hpp"
#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"

namespace lmcore {

class FractionalRecursions {
 public:
  explicit FractionalRecursions(size_t n);

  void select(double d);
  void restart();

  // The next `size` elements of the first Terms rows; a multiple of kLanes.
  template <size_t Terms>
  void advance(const double* input, size_t size, const std::array<double*, Terms>& rows) {
    for (size_t t = 0; t < size; t += kLanes) {
      poll_interrupt_at(t);
      Vec sums[Terms][kLanes] = {};
      for (Poles& poles : poles_) {
        Vec state = poles.state;
        LMCORE_UNROLL for (size_t l = 0; l < kLanes; ++l) {
          LMCORE_UNROLL for (size_t r = 0; r < Terms; ++r) sums[r][l] += poles.weights[r] * state;
          state = state * poles.pole + input[t + l];
        }
        poles.state = state;
      }
      LMCORE_UNROLL for (size_t r = 0; r < Terms; ++r) {
        transpose(sums[r]);
        Vec total = r ? Vec{} : load(input + t);
        LMCORE_UNROLL for (size_t l = 0; l < kLanes; ++l) total += sums[r][l];
        store(rows[r] + t, total);
      }
    }
  }

 private:
  struct Poles {
    Vec pole, state, weights[3];
  };

  std::vector<LaplaceNode> nodes_;
  std::vector<Poles> poles_;
};

}  // namespace lmcore
