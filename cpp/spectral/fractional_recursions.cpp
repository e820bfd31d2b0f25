#include "spectral/fractional_recursions.hpp"

#include "simd/jet.hpp"

namespace lmcore {

FractionalRecursions::FractionalRecursions(size_t n)
    : nodes_(laplace_nodes(n)), poles_(ceil_div(nodes_.size(), kLanes)) {
  for (size_t k = 0; k < nodes_.size(); ++k) {
    poles_[k / kLanes].pole[k % kLanes] = std::exp(-nodes_[k].rate);
  }
}

void FractionalRecursions::select(double d) {
  const double sine = std::sin(kPi * d);
  const Jet factor = {-sine / kPi, -std::cos(kPi * d), kPi * sine};
  for (size_t k = 0; k < nodes_.size(); ++k) {
    const auto [rate, width] = nodes_[k];
    const double log = std::log(std::expm1(rate)), size = width * std::exp(d * log - rate);
    const Jet weight = factor * Jet{size, size * log, size * log * log};
    Vec* weights = poles_[k / kLanes].weights;
    weights[0][k % kLanes] = weight.value;
    weights[1][k % kLanes] = weight.slope;
    weights[2][k % kLanes] = weight.curvature;
  }
}

void FractionalRecursions::restart() {
  for (Poles& poles : poles_) poles.state = Vec{};
}

}  // namespace lmcore
