// With v_j = log j less its mean, the objective is log mean(I_j exp(2 d v_j)). Its derivatives in
// 2d are the cumulants of v under the weights I_j j^(2d), so it is convex and Halley's method
// finds its minimum in about three passes.
#include "estimators/local_whittle.hpp"

#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

constexpr double kStart = 0.25;
// The error left by a Halley step is of the order of its cube.
constexpr double kLastStep = 1e-4;
// Bisection alone would reach the limit of precision well within this.
constexpr int kMostPasses = 200;

struct Cumulants {
  Vec total, mean, variance, third;
};

Cumulants cumulants(const Vec* ordinates, const Vec* powers, const double* logs, double centre,
                    size_t m) {
  Vec sums[2][4] = {};
  const auto add = [&](Vec* sum, size_t j) {
    const double v = logs[j] - centre;
    const Vec weight = ordinates[j] * powers[j], first = weight * v, second = first * v;
    sum[0] += weight;
    sum[1] += first;
    sum[2] += second;
    sum[3] += second * v;
  };
  for (size_t j = 0; j + 1 < m; j += 2) add(sums[0], j), add(sums[1], j + 1);
  if (m % 2) add(sums[0], m - 1);
  const Vec total = sums[0][0] + sums[1][0], inverse = 1 / total;
  const auto moment = [&](size_t k) { return (sums[0][k] + sums[1][k]) * inverse; };
  const Vec mean = moment(1), variance = moment(2) - mean * mean;
  return {total, mean, variance, moment(3) - mean * (3 * variance + mean * mean)};
}

}  // namespace

LocalWhittle::LocalWhittle(PowerLaw& powers, size_t m, double lower, double upper)
    : powers_(powers), m_(m), lower_(lower), upper_(upper), mean_log_(powers.mean_log(m)) {}

WhittleFit LocalWhittle::operator()(const Vec* ordinates, Mask active) {
  WhittleFit fit{splat(kNaN), splat(kNaN), Mask{}};
  Vec d = splat(std::clamp(kStart, lower_, upper_));
  // The minimum lies between these; they are infinite until a pass has found the slope there.
  Vec below = splat(-HUGE_VAL), above = splat(HUGE_VAL);
  for (int pass = 0; pass < kMostPasses && any(active); ++pass) {
    const auto [total, mean, variance, third] =
        cumulants(ordinates, powers_(2 * d, m_), powers_.logs(), mean_log_, m_);
    const Mask rising = mean > 0;
    above = rising ? d : above;
    below = rising ? below : d;

    const Vec newton = -mean / (2 * max(variance, splat(1e-12)));
    const Vec correction = 1 + newton * third / max(variance, splat(1e-12));
    const Vec step = newton / min(max(correction, splat(0.5)), splat(2));
    Vec next = min(max(d + step, splat(lower_)), splat(upper_));
    const Mask converged = (abs(step) < kLastStep) | (next == d);
    // Far from the minimum the steps can bounce between the ends of the bracket.
    const Mask bracketed = above - below < HUGE_VAL;
    const Mask poor = (next <= below) | (next >= above) | (2 * abs(next - d) > above - below);
    next = (bracketed & poor & ~converged) ? (below + above) / 2 : next;

    const Mask finished = active & converged;
    if (any(finished)) {
      const Vec h = 2 * (next - d);
      const Vec objective = log(total / double(m_)) - 2 * d * mean_log_ +
                            h * (mean + h * (variance / 2 + h * third / 6));
      fit.d = finished ? next : fit.d;
      fit.objective = finished ? objective : fit.objective;
      fit.at_bound |= finished & ((next == lower_) | (next == upper_));
    }
    active &= ~converged;
    d = active ? next : d;
  }
  return fit;
}

}  // namespace lmcore
