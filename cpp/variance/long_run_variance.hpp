// Kernel estimates of the long-run variance, in working units.
#pragma once

#include "spectral/autocovariance.hpp"
#include "variance/lag_window.hpp"

namespace lmcore {

enum class BandwidthRule { kFixed, kAndrews, kNeweyWest, kNeweyWestInteger };

struct KernelOptions {
  const LagWindow* window;
  BandwidthRule rule;
  double bandwidth;  // if fixed
  bool prewhiten;
};

template <class T>
struct KernelEstimate {
  T variance;  // exactly zero if it cannot be told from rounding error
  T bandwidth;
};

class LongRunVariance {
 public:
  explicit LongRunVariance(KernelOptions options)
      : options_(options), bartlett_(options.window->name == "bartlett") {}

  // Whether it is faster for a block in lanes.
  bool across_series() const {
    return bartlett_ && options_.rule == BandwidthRule::kFixed && !options_.prewhiten;
  }
  KernelEstimate<Vec> operator()(CentredBlock& block);
  // For one series with Status::kOk.
  KernelEstimate<double> estimate(const Centred& series);

 private:
  struct WindowSpectrum;
  // The kernel-weighted sum of lagged products, and the size of its rounding error.
  struct Sum {
    double value, noise;
  };

  double choose_bandwidth(const Centred& series, size_t n);
  Sum sum_by_spectrum(const Centred& series, double bandwidth);
  Sum sum_by_lags(const Centred& series, double bandwidth);

  KernelOptions options_;
  bool bartlett_;
  LaggedProducts products_;
  std::shared_ptr<const WindowSpectrum> window_spectrum_;
  Buffer<double> residuals_, partial_sums_;
  Buffer<CVec> spectrum_;
};

}  // namespace lmcore
