#include "estimators/lane_estimators.hpp"

#include "estimators/local_whittle.hpp"
#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore {
namespace {

class LaneEstimator : public BlockKernel {
 public:
  LaneEstimator(size_t n, const std::vector<size_t>& bandwidths, const EstimateTable& table,
                bool single)
      : bandwidths_(bandwidths),
        table_(table),
        periodogram_(n, widest(bandwidths), single),
        block_(n, periodogram_.across_series()) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    block_.load(rows, count);
    Vec* ordinates = periodogram_(block_);
    for (size_t k = 0; k < bandwidths_.size(); ++k) {
      const Fit found = fit(ordinates, k, block_);
      for (size_t l = 0; l < count; ++l) {
        Status status = block_.series[l].status;
        if (status == Status::kOk && found.silent[l]) status = Status::kNoPower;
        table_.write(
            (first + l) * bandwidths_.size() + k,
            {found.d[l], found.se, found.objective[l], found.at_bound[l] != 0, true, status}, 0);
      }
      if (k % 16 == 15) poll_interrupt();
    }
  }

 protected:
  struct Fit {
    Vec d, objective;  // in the units of the data
    double se;
    Mask at_bound, silent;
  };

  // Called for each bandwidth in turn.
  virtual Fit fit(Vec* ordinates, size_t bandwidth, const CentredBlock& block) = 0;

  const std::vector<size_t> bandwidths_;

 private:
  EstimateTable table_;
  Periodogram periodogram_;
  CentredBlock block_;
};

class LocalWhittleKernel : public LaneEstimator {
 public:
  LocalWhittleKernel(size_t n, const std::vector<size_t>& bandwidths, Interval bounds,
                     const EstimateTable& table, bool single)
      : LaneEstimator(n, bandwidths, table, single), bounds_(bounds), powers_(widest(bandwidths)) {}

 private:
  Fit fit(Vec* ordinates, size_t bandwidth, const CentredBlock& block) override {
    const size_t m = bandwidths_[bandwidth];
    const Mask sound = block.sound(), silent = without_power(ordinates, m, sound);
    const WhittleFit found =
        LocalWhittle(powers_, m, bounds_.lower, bounds_.upper)(ordinates, sound & ~silent);
    return {found.d, found.objective - 2 * log(block.gain), 0.5 / std::sqrt(double(m)),
            found.at_bound, silent};
  }

  Interval bounds_;
  PowerLaw powers_;
};

class GphKernel : public LaneEstimator {
 public:
  GphKernel(size_t n, const std::vector<size_t>& bandwidths, const EstimateTable& table,
            bool single)
      : LaneEstimator(n, bandwidths, table, single), regressor_(widest(bandwidths)) {
    for (size_t j = 0; j < regressor_.size(); j += kLanes) {
      const Vec sine = sincos_pi(min((lane_numbers() + double(j + 1)) / double(n), splat(0.5))).sin;
      store_within(regressor_.data(), j, regressor_.size(), -2 * log(2 * sine));
    }
  }

 private:
  Fit fit(Vec* ordinates, size_t bandwidth, const CentredBlock&) override {
    if (bandwidth == 0) {
      first_silent_ = splat(HUGE_VAL);
      for (size_t j = regressor_.size(); j-- > 0;) {
        first_silent_ = ordinates[j] < kNoPower ? splat(double(j)) : first_silent_;
        ordinates[j] = log(max(ordinates[j], splat(kNoPower)));
      }
    }
    // Sums of the deviations from the last point, which is near the means.
    const size_t m = bandwidths_[bandwidth];
    double x_sum = 0, x_squares = 0;
    Vec y_sum = {}, y_squares = {}, products = {};
    for (size_t j = 0; j < m; ++j) {
      const double x = regressor_[j] - regressor_[m - 1];
      const Vec y = ordinates[j] - ordinates[m - 1];
      x_sum += x, x_squares += x * x, y_sum += y, y_squares += y * y, products += x * y;
    }
    const double count = double(m), spread = x_squares - x_sum * x_sum / count;
    const Vec d = (products - x_sum / count * y_sum) / spread;
    const Vec residual_squares = y_squares - y_sum * y_sum / count - d * d * spread;
    return {d, max(residual_squares / count, Vec{}), kPi / std::sqrt(6 * spread), Mask{},
            first_silent_ < count};
  }

  Buffer<double> regressor_;
  Vec first_silent_;  // an ordinate of zero has no logarithm
};

}  // namespace

std::unique_ptr<BlockKernel> local_whittle_kernel(size_t n, const std::vector<size_t>& bandwidths,
                                                  Interval bounds, const EstimateTable& table,
                                                  bool single) {
  return std::make_unique<LocalWhittleKernel>(n, bandwidths, bounds, table, single);
}

Method gph_method(size_t n, std::vector<size_t> bandwidths) {
  return {n, bandwidths, 0, 0, {}, [=](const EstimateTable& table, bool single) {
            return std::make_unique<GphKernel>(n, bandwidths, table, single);
          }};
}

}  // namespace lmcore
