// What all estimators of d share: their results, and the loop over series and bandwidths.
#pragma once

#include <vector>

#include "numerics/minimise.hpp"
#include "series/centred.hpp"

namespace lmcore {

// Within this, no power of a frequency overflows.
inline constexpr double kWidestBound = 10;
// Beyond this, a polynomial's coefficients have no correct digits.
inline constexpr size_t kHighestDegree = 20;
// Another optimum within this much of the log-likelihood is a near tie.
inline constexpr double kNearTie = 2;

struct Estimate {
  double d = kNaN, se = kNaN;
  double objective = kNaN;  // a log variance, in working units
  bool at_bound = false, converged = false;
  Status status = Status::kOk;
  double rival = kNaN;  // the d of another optimum that fits nearly as well

  // From a search whose first variable is d.
  static Estimate at(const Minimum& minimum, Interval bounds, double se) {
    if (!std::isfinite(minimum.value)) return failure(Status::kOutOfRange);
    return {minimum.x[0], se, minimum.value, bounds.ends_at(minimum.x[0]), minimum.converged};
  }
  static Estimate failure(Status status) { return {kNaN, kNaN, kNaN, false, false, status}; }
};

// One row for each series and bandwidth, the bandwidth running fastest. A row of `numbers` holds d,
// its standard error, the objective and then the method's details.
struct EstimateTable {
  static constexpr size_t kShared = 3;

  double* numbers;
  size_t details;
  bool *at_bound, *converged;
  Status* status;
  double* rivals = nullptr;

  double* details_of(size_t row) const { return numbers + row * (kShared + details) + kShared; }
  void write(size_t row, const Estimate& estimate, double log_gain) const;
};

// An estimator that takes one series at a time and fills the lanes along it, so that a series
// gives the same bits alone as in a batch. One object per thread.
class Estimator {
 public:
  virtual ~Estimator() = default;
  // The series has Status::kOk, and is number `index` of its batch.
  virtual void load(const Centred& series, size_t index) = 0;
  virtual Estimate fit(size_t m, double* details) = 0;
  // In working units, and in the parameters that users see. `gradient` may be null.
  virtual double objective(size_t m, const double* parameters, double* gradient) = 0;
};

// An estimator with all its settings, for series of length n.
struct Method {
  size_t n;
  std::vector<size_t> bandwidths;
  size_t details;     // further results of each fit
  size_t parameters;  // of the objective
  std::function<std::unique_ptr<Estimator>()> estimator;
  // If set, this kernel makes the estimates, with one series per lane.
  std::function<std::unique_ptr<BlockKernel>(const EstimateTable&, bool single)> in_lanes = {};
};

inline size_t widest(const std::vector<size_t>& bandwidths) {
  return *std::max_element(bandwidths.begin(), bandwidths.end());
}

// `method` must outlive the kernel. `single` says that no block will hold more than one series.
std::unique_ptr<BlockKernel> estimate_kernel(const Method& method, const EstimateTable& table,
                                             bool single);

void estimate(const Source& source, const Method& method, bool single, size_t workers,
              const EstimateTable& table);

// Infinite, with a gradient of NaN, where it is undefined and for |d| > 10.
double objective_in_data_units(Estimator& estimator, size_t m, const double* point, size_t size,
                               double log_gain, double* gradient);

// The objective of a method for one series, in the units of the data.
class SeriesObjective {
 public:
  SeriesObjective(const Source& source, const Method& method);

  Status status() const { return status_; }
  double operator()(const double* point, double* gradient);

  const size_t parameters;

 private:
  size_t m_;
  std::unique_ptr<Estimator> estimator_;
  Status status_;
  double log_gain_;
};

}  // namespace lmcore
