// Let A(z) = E exp(-z V) and h(z) = sum_i loadings[i] / (1 + 2 z eigenvalues[i]).
// By the matrix determinant lemma, E exp(-z (V -+ N^2 / c^2)) = A(z) (1 -+ 2 z h(z) / c^2)^(-1/2).
// The tail is P(V - N^2 / c^2 < 0) - P(V + N^2 / c^2 < 0), so Imhof's (1961) inversion gives
//
//   tail = 1/pi * integral of Im[A(z) ((1 - 2 z h / c^2)^(-1/2) - (1 + 2 z h / c^2)^(-1/2))] dlog
//   z.
//
// All singularities are real, so the path may leave the imaginary axis. On a ray at 67.5 degrees
// the integrand decays where it would oscillate, and the trapezoid rule converges geometrically.
#include "distributions/ratio_tail.hpp"

#include "simd/complex.hpp"

namespace lmcore {
namespace {

constexpr double kRayTurns = 3. / 16;
constexpr double kStep = 0.075, kFirstLog = -33, kLastLog = 75;
constexpr double kNegligible = 1e-17;

// The principal value of z^(-1/2).
LMCORE_INLINE CVec inverse_root(CVec z) {
  const Vec modulus = sqrt(squared_modulus(z));
  const Vec twice_larger = abs(z.re) + modulus;
  const Vec factor = 1 / (sqrt(2 * twice_larger) * modulus);
  const Mask right = z.re >= 0;
  const Vec real = right ? twice_larger : abs(z.im);
  const Vec imaginary = right ? z.im : (z.im < 0 ? -twice_larger : twice_larger);
  return {real * factor, -imaginary * factor};
}

struct Node {
  CVec transform;  // A(z)
  CVec rank_one;   // 2 z h(z)
};

std::vector<Node> integration_nodes(const GaussianRatio& ratio) {
  // A negative constant alone would make the transform grow without bound along the ray.
  const double rest_variance =
      std::max(ratio.rest_variance, std::pow(std::min(ratio.rest_mean, 0.0) / 8, 2));
  const Complex<double> direction = unit_circle(kRayTurns);
  std::vector<Node> nodes;
  for (size_t k = 0; kFirstLog + double(k) * kStep < kLastLog; k += kLanes) {
    const Vec radius = exp(kFirstLog + (lane_numbers() + double(k)) * kStep);
    const CVec z = {radius * direction.re, radius * direction.im};
    const CVec exponent = scaled(z * z, rest_variance / 2) - scaled(z, ratio.rest_mean);
    CVec transform =
        scaled(unit_circle(exponent.im / (2 * kPi)), exp(max(exponent.re, splat(-200))));
    CVec h = {};
    for (size_t i = 0; i < ratio.eigenvalues.size(); ++i) {
      const double twice = 2 * ratio.eigenvalues[i];
      const CVec root = inverse_root({1 + twice * z.re, twice * z.im});
      transform = transform * root;
      h = h + scaled(root * root, ratio.loadings[i]);
    }
    nodes.push_back({transform, scaled(z * h, 2.0)});
    if (!any(squared_modulus(transform) > kNegligible * kNegligible)) break;
  }
  return nodes;
}

}  // namespace

std::vector<double> ratio_tail(const GaussianRatio& ratio, const std::vector<double>& cutoffs,
                               double floor) {
  const std::vector<Node> nodes = integration_nodes(ratio);
  std::vector<double> tails;
  for (const double cutoff : cutoffs) {
    Vec sum = {};
    for (const Node& node : nodes) {
      const CVec term = scaled(node.rank_one, 1 / (cutoff * cutoff));
      // For small terms the difference of the two roots is the term itself, to its cube.
      const CVec difference =
          any(squared_modulus(term) > 1e-12)
              ? inverse_root({1 - term.re, -term.im}) - inverse_root({1 + term.re, term.im})
              : term;
      sum += (node.transform * difference).im;
    }
    tails.push_back(sum_lanes(sum) * kStep / kPi);
    if (tails.back() < floor) break;
  }
  return tails;
}

}  // namespace lmcore
