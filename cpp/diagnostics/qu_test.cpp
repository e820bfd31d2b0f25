#include "diagnostics/qu_test.hpp"

#include "estimators/local_whittle.hpp"
#include "simd/shuffle.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore {
namespace {

// log j less its mean, with length one.
std::vector<double> qu_weights(const PowerLaw& powers, size_t m) {
  std::vector<double> weights(powers.logs(), powers.logs() + m);
  for (double& weight : weights) weight -= powers.mean_log(m);
  const double factor = 1 / std::sqrt(dot(weights.data(), weights.data(), m));
  for (double& weight : weights) weight *= factor;
  return weights;
}

class QuKernel : public BlockKernel {
 public:
  QuKernel(size_t n, size_t m, size_t first, Interval bounds, bool single, double* output,
           Status* status)
      : m_(m),
        first_(first),
        output_(output),
        status_(status),
        periodogram_(n, m, single),
        block_(n, periodogram_.across_series()),
        powers_(m),
        whittle_(powers_, m, bounds.lower, bounds.upper),
        weights_(qu_weights(powers_, m)) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    block_.load(rows, count);
    Vec* ordinates = periodogram_(block_);
    const Mask sound = block_.sound(), silent = without_power(ordinates, m_, sound);
    const Vec d = whittle_(ordinates, sound & ~silent).d;
    const Vec* powers = powers_(d == d ? 2 * d : Vec{}, m_);
    Vec total = {}, sum = {}, largest = {};
    for (size_t j = 0; j < m_; ++j) total += ordinates[j] *= powers[j];
    const Vec unit = double(m_) / total;
    for (size_t j = 0; j < m_; ++j) {
      sum += weights_[j] * (ordinates[j] * unit - 1);
      if (j + 1 >= first_) largest = max(largest, abs(sum));
    }
    for (size_t l = 0, index = first; l < count; ++l, ++index) {
      status_[index] = silent[l] ? Status::kNoPower : block_.series[l].status;
      const bool ok = status_[index] == Status::kOk;
      output_[2 * index] = ok ? largest[l] : kNaN, output_[2 * index + 1] = ok ? d[l] : kNaN;
    }
  }

 private:
  size_t m_, first_;
  double* output_;
  Status* status_;
  Periodogram periodogram_;
  CentredBlock block_;
  PowerLaw powers_;
  LocalWhittle whittle_;
  std::vector<double> weights_;
};

class QuLimit : public SeriesTask {
 public:
  QuLimit(size_t m, size_t first) : first_(first), weights_(qu_weights(PowerLaw(m), m)), sums_(m) {}

  Status operator()(const Centred& normals, size_t, double* row) override {
    const size_t m = normals.size;
    const double *weights = weights_.data(), *z = normals.values, mean = normals.mean;
    const double slope = dot(weights, z, m);
    double* sums = sums_.data();
    for (size_t j = 0; j < m; ++j) sums[j] = weights[j] * (z[j] - mean - slope * weights[j]);
    partial_sums(sums, m, 0, 1, sums);
    Vec largest = {};
    for (size_t j = first_ - 1; j < m; j += kLanes)
      largest = max(largest, abs(load_within(sums, j, m)));
    *row = max_lane(largest);
    return Status::kOk;
  }

 private:
  size_t first_;
  std::vector<double> weights_;
  Buffer<double> sums_;
};

}  // namespace

void qu_test(const Source& source, size_t m, size_t first, Interval bounds, bool single,
             size_t workers, double* output, Status* status) {
  run_kernel<QuKernel>(source, workers, source.length, m, first, bounds, single, output, status);
}

Task qu_limit_task(size_t m, size_t first) { return task_of<QuLimit>(m, 1, first); }

}  // namespace lmcore
