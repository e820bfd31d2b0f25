// The estimators that minimise a SpectralModel. Their details are its parameters after d.
#pragma once

#include "estimators/estimator.hpp"
#include "estimators/spectral_model.hpp"

namespace lmcore {

using Bandwidths = std::vector<size_t>;

// Local Whittle with any taper, or with a polynomial (Andrews and Sun 2004). Both are convex.
class ConvexWhittle : public Estimator {
 public:
  ConvexWhittle(size_t n, size_t most, Interval bounds, SpectralTerms terms,
                Taper taper = Taper::kNone)
      : n_(n), bounds_(bounds), terms_(terms), periodogram_(n, most, taper), model_(n) {}

  void load(const Centred& series, size_t) override { periodogram_.load(series); }
  Estimate fit(size_t m, double* details) override;
  double objective(size_t m, const double* parameters, double* gradient) override;

 protected:
  // The fit of d and a polynomial of this order alone, from `start` extended by zeros.
  Minimum fit_convex(size_t m, size_t order, std::vector<double> start = {0.25});

  size_t n_;
  Interval bounds_;
  SpectralTerms terms_;
  TaperedPeriodogram periodogram_;
  SpectralModel model_;
};

// The asymptotic standard error of d, for any terms but the shifts.
double whittle_standard_error(size_t m, const SpectralTerms& terms, double d);

Method local_whittle_method(size_t n, Bandwidths bandwidths, Interval bounds, Taper taper);
Method polynomial_whittle_method(size_t n, Bandwidths bandwidths, Interval bounds, size_t order);

// One step of the adaptive search, with how far later estimates may lie from this one.
struct AdaptiveStep {
  size_t m, order;
  double tolerance;
};

// The one detail is the number of the step chosen.
Method adaptive_whittle_method(size_t n, std::vector<AdaptiveStep> steps, Interval bounds);

}  // namespace lmcore
