#include "estimators/contaminated_whittle.hpp"

namespace lmcore {
namespace {

constexpr size_t kUsualIterations = 60;

// The weight of a term ranges from nothing to many orders of magnitude. Searches see
// log(1 + weight / unit), which is linear at one end and logarithmic at the other.
struct Weight {
  size_t index;
  double unit;
  Interval range;

  double hidden(double weight) const { return std::log1p(weight / unit); }
  double shown(double x) const { return unit * std::expm1(x); }
};

class ContaminatedWhittle : public ConvexWhittle {
 public:
  ContaminatedWhittle(size_t n, size_t most, Interval bounds, SpectralTerms terms,
                      size_t most_iterations)
      : ConvexWhittle(n, most, bounds, terms), most_iterations_(most_iterations) {}

 protected:
  // The start and the result have the weights as users see them.
  Minimum descend(size_t m, const SpectralTerms& terms, Interval range, std::vector<double> start) {
    model_.use(periodogram_.band(m), terms, PolynomialBasis::kChebyshev);
    const size_t first = std::min(most_iterations_, kUsualIterations);
    const Minimum found = descend_in_units(1, terms, range, std::move(start), first);
    if (found.converged || first == most_iterations_) return found;
    // A slow descent is in a valley where a small weight falls exponentially with a coefficient.
    // A tiny unit straightens it.
    return descend_in_units(1e-6, terms, range, found.x, most_iterations_ - first);
  }

  Minimum descend_in_units(double scale, const SpectralTerms& terms, Interval range,
                           std::vector<double> start, size_t iterations) {
    const size_t size = terms.size();
    std::vector<Weight> weights;
    // At this theta, the shifts match white noise at the first frequency.
    if (terms.shifts) weights.push_back({terms.theta(), scale * 4 * kPi * kPi / double(n_), range});
    if (terms.noise) weights.push_back({terms.rho(), scale, range});
    std::vector<Interval> box(size, {-HUGE_VAL, HUGE_VAL});
    box[0] = bounds_;
    for (const Weight& weight : weights) {
      box[weight.index] = {weight.hidden(range.lower), weight.hidden(range.upper)};
      start[weight.index] = weight.hidden(start[weight.index]);
    }
    std::vector<double> shown(size);
    const auto objective = [&](const double* x, double* gradient, double* hessian) {
      std::copy_n(x, size, shown.begin());
      for (const Weight& weight : weights) shown[weight.index] = weight.shown(x[weight.index]);
      const double value = model_(shown.data(), gradient, hessian);
      for (const Weight& weight : weights) {
        const size_t i = weight.index;
        const double stretch = shown[i] + weight.unit;
        for (size_t k = 0; k < size; ++k) {
          hessian[i * size + k] *= stretch, hessian[k * size + i] *= stretch;
        }
        hessian[i * size + i] += gradient[i] *= stretch;
      }
      return value;
    };
    Minimum found = minimise(objective, box, std::move(start), 0.5, iterations);
    for (const Weight& weight : weights) {
      double& x = found.x[weight.index];
      const Interval ends = box[weight.index];
      x = x == ends.lower ? range.lower : x == ends.upper ? range.upper : weight.shown(x);
    }
    return found;
  }

  // The weights at which the shifts, or the noise, match the signal at frequency j + 1.
  double theta_at(size_t j, double d) const { return double(n_) * rho_at(j, d - 1); }
  double rho_at(size_t j, double d) const {
    return std::exp(-2 * d * periodogram_.band(j + 1).log_frequencies[j]);
  }

  // Of equal minima the earlier, and so the simpler, stands.
  static void offer(Minimum& best, Minimum found) {
    if (found.value < best.value - 1e-12) best = std::move(found);
  }

 private:
  size_t most_iterations_;
};

// The objective often has several local minima, and the lowest can have extreme coefficients and a
// poor d. This follows the starting rule of LongMemoryTS, on which published results rest.
class Lpwn : public ContaminatedWhittle {
 public:
  using ContaminatedWhittle::ContaminatedWhittle;

  Estimate fit(size_t m, double* details) override {
    if (!periodogram_.has_power(m)) return Estimate::failure(Status::kNoPower);
    const std::vector<double> first = {0.25, 1};
    Minimum found = descend(m, {0, false, true}, kLpwnNoise, first);
    const size_t rho = terms_.rho();
    if (terms_.size() > 2) {
      const bool inside = !bounds_.ends_at(found.x[0]) && !kLpwnNoise.ends_at(found.x[1]);
      std::vector<double> start(terms_.size());
      start[0] = (inside ? found.x : first)[0], start[rho] = (inside ? found.x : first)[1];
      found = descend(m, terms_, kLpwnNoise, start);
      // With both polynomials the objective is rugged, and the rule alone ends wherever the
      // optimiser's path leads. Two more starts let either term dominate the high frequencies.
      for (const double tilt : {-10, 3}) {
        if (!terms_.short_order || !terms_.noise_order) break;
        start[1] = tilt, start[rho] = rho_at(m / 8, start[0]);
        offer(found, descend(m, terms_, kLpwnNoise, start));
      }
    }
    model_.to_powers(found.x.data() + 1, terms_.short_order, details);
    details[rho - 1] = found.x[rho];
    model_.to_powers(found.x.data() + rho + 1, terms_.noise_order, details + rho);
    return Estimate::at(found, bounds_, whittle_standard_error(m, terms_, found.x[0]));
  }
};

// Seeks the lowest point: from local Whittle, and from less memory with shifts or noise for the
// rest.
class HouPerron : public ContaminatedWhittle {
 public:
  using ContaminatedWhittle::ContaminatedWhittle;

  Estimate fit(size_t m, double* details) override {
    if (!periodogram_.has_power(m)) return Estimate::failure(Status::kNoPower);
    const double plain = fit_convex(m, 0).x[0];
    Minimum best = descend(m, {0, true}, kHouPerronWeight, {plain, 0});
    std::vector<Minimum> minima = {best};
    const auto try_from = [&](std::vector<double> start) {
      const SpectralTerms terms{0, true, start.size() == 3};
      offer(best, minima.emplace_back(descend(m, terms, kHouPerronWeight, std::move(start))));
    };
    const double low = std::max(bounds_.lower, plain - 0.25);
    const double lowest = std::max(bounds_.lower, std::min(plain - 0.75, 0.0));
    try_from({low, theta_at(2, low)});
    try_from({lowest, theta_at(m / 3, lowest)});
    if (terms_.noise) {
      best = descend(m, terms_, kHouPerronWeight, {best.x[0], best.x[1], 0});
      minima = {best};
      const double high = std::min(bounds_.upper, std::max(plain + 0.3, 0.6));
      try_from({high, 0, rho_at(m / 8, high)});
      try_from({bounds_.lower, theta_at(1, 0), 3 * rho_at(m - 1, bounds_.lower)});
    }
    std::copy(best.x.begin() + 1, best.x.end(), details);
    // With noise and d <= 0, the signal is not what dominates near frequency zero.
    const bool identified = !terms_.noise || best.x[0] > 0;
    Estimate estimate = Estimate::at(
        best, bounds_, identified ? whittle_standard_error(m, terms_, best.x[0]) : HUGE_VAL);
    // The log-likelihood is -m times the objective. A minimum inside the usual interval is no news.
    for (const Minimum& other : minima) {
      const bool apart = std::abs(other.x[0] - best.x[0]) > 2 * estimate.se;
      if (apart && double(m) * (other.value - best.value) < kNearTie) estimate.rival = other.x[0];
    }
    return estimate;
  }
};

template <class Kind>
Method method_of(size_t n, Bandwidths bandwidths, Interval bounds, SpectralTerms terms,
                 size_t most_iterations) {
  return {n, bandwidths, terms.size() - 1, terms.size(), [=, most = widest(bandwidths)] {
            return std::make_unique<Kind>(n, most, bounds, terms, most_iterations);
          }};
}

}  // namespace

Method lpwn_method(size_t n, Bandwidths bandwidths, Interval bounds, size_t short_order,
                   size_t noise_order, size_t most_iterations) {
  const SpectralTerms terms{short_order, false, true, noise_order};
  return method_of<Lpwn>(n, bandwidths, bounds, terms, most_iterations);
}

Method hou_perron_method(size_t n, Bandwidths bandwidths, Interval bounds, bool noise,
                         size_t most_iterations) {
  return method_of<HouPerron>(n, bandwidths, bounds, {0, true, noise}, most_iterations);
}

}  // namespace lmcore
