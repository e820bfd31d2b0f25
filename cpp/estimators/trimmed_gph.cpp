#include "estimators/trimmed_gph.hpp"

#include "simd/vector_math.hpp"
#include "spectral/periodogram.hpp"
#include "spectral/tapered_periodogram.hpp"

namespace lmcore {
namespace {

class TrimmedGph : public Estimator {
 public:
  TrimmedGph(size_t n, size_t most, size_t first, bool adaptive)
      : n_(n),
        first_(first),
        adaptive_(adaptive),
        periodogram_(n, most, Taper::kNone),
        x_(most),
        y_(most) {
    for (size_t j = 0; j < most; ++j)
      x_[j] = -2 * std::log(2 * std::sin(kPi * double(j + 1) / double(n)));
  }

  void load(const Centred& series, size_t) override {
    periodogram_.load(series);
    const double* ordinates = periodogram_.band(y_.size()).ordinates;
    for (size_t j = 0; j < y_.size(); j += kLanes) {
      const Vec value = lmcore::load(ordinates + j);
      store_within(y_.data(), j, y_.size(), value < kNoPower ? splat(kNaN) : log(value));
    }
  }

  Estimate fit(size_t m, double* details) override {
    size_t first = first_;
    Estimate found = regress(first, m);
    // The steps can cycle between two trimmings, and then the last stands.
    for (int step = 0; adaptive_ && found.status == Status::kOk && step < 10; ++step) {
      const double d = std::clamp(found.d, 0.0, 0.5), last = found.d;
      first = std::min(size_t(1 + std::pow(double(n_), (1 - 2 * d) / (2 - 2 * d) + 0.05)),
                       std::max(first_, m / 2));
      found = regress(first, m);
      if (std::abs(found.d - last) < 0.01) break;
    }
    details[0] = double(first);
    return found;
  }

  double objective(size_t, const double*, double*) override { return HUGE_VAL; }

 private:
  Estimate regress(size_t first, size_t m) const {
    const size_t count = m - first + 1;
    const Centred x = centre(&x_[first - 1], count), y = centre(&y_[first - 1], count);
    if (!y.size) return Estimate::failure(Status::kNoPower);
    const auto product = [&](const Centred& a, const Centred& b) {
      return sum_vectors(count, [&](size_t j) { return a.at(j) * b.at(j); }) / (a.gain * b.gain);
    };
    const double spread = product(x, x), slope = product(x, y) / spread;
    const double residual = std::max(product(y, y) - slope * slope * spread, 0.0) / double(count);
    return {slope, kPi / std::sqrt(6 * spread), residual, false, true};
  }

  size_t n_, first_;
  bool adaptive_;
  TaperedPeriodogram periodogram_;
  std::vector<double> x_, y_;
};

}  // namespace

Method trimmed_gph_method(size_t n, std::vector<size_t> bandwidths, size_t first, bool adaptive) {
  return {n, bandwidths, 1, 0, [=, most = widest(bandwidths)] {
            return std::make_unique<TrimmedGph>(n, most, first, adaptive);
          }};
}

}  // namespace lmcore
