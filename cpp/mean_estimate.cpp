// Robinson's (1994) estimator regresses (1 - L)^d x on (1 - L)^d 1. With the weights p of (1 - L)^d
// and their partial sums a, it is sum_h W_h x_h / sum_k a_k^2, where W_h = sum_k p_k a_(k+h) and
// time runs from 0 to N. The sum over k telescopes, which gives all the W_h in O(n):
//
//   (h + 1 + d) W_(h+1) = (h + 1 - d) W_h - (N + 1 - d) a_N p_(N-h).
//
// This is stable forwards for d > 0, and backwards from W_N = a_N otherwise.
#include "mean_estimate.hpp"

#include "centred.hpp"
#include "parallel.hpp"
#include "shuffle.hpp"

namespace lmcore {
namespace {

class MeanKernel : public BlockKernel {
 public:
  MeanKernel(size_t n, MeanMethod method, const double* d, double* output, Status* status)
      : method_(method),
        d_(d),
        output_(output),
        status_(status),
        block_(n, method == MeanMethod::kRobinson),
        filter_(method == MeanMethod::kRobinson ? n : 0),
        weights_(filter_.size()) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    block_.load(rows, count);
    const Vec d = load_within(d_ + first, 0, count, d_[first]);
    const Vec offset =
        method_ == MeanMethod::kRobinson ? robinson_offset(d == d ? d : Vec{}) : Vec{};
    for (size_t l = 0; l < count; ++l) {
      const Centred& series = block_.series[l];
      double mean = series.mean;
      if (method_ == MeanMethod::kRobinson) mean = rows[l][0] + offset[l];
      if (method_ == MeanMethod::kShimotsu) {
        mean += first_value_weight(d[l]).value * (rows[l][0] - mean);
      }
      Status status = series.status == Status::kConstant ? Status::kOk : series.status;
      if (status == Status::kOk && std::isnan(d[l])) status = Status::kNoMemoryEstimate;
      if (status == Status::kOk && !std::isfinite(mean)) status = Status::kOutOfRange;
      output_[first + l] = status == Status::kOk ? mean : kNaN;
      status_[first + l] = status;
    }
  }

 private:
  // The estimate less the first observation.
  Vec robinson_offset(Vec d) {
    if (any(d != weighted_d_)) compute_weights(d);
    const Vec *x = block_.lanes(), gain = block_.gain;
    Vec sums[4] = {};
    size_t t = 0;
    for (; t + 4 <= block_.length; t += 4) {
      LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) sums[k] += weights_[t + k] * (x[t + k] * gain);
    }
    for (; t < block_.length; ++t) sums[0] += weights_[t] * (x[t] * gain);
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) / squares_ / gain;
  }

  void compute_weights(Vec d) {
    const size_t last = block_.length - 1;
    Vec sum = splat(1), weight = splat(1);
    filter_[0] = squares_ = splat(1);
    for (size_t k = 1; k <= last; ++k) {
      poll_interrupt_at(k);
      const double inverse = 1 / double(k);
      filter_[k] = sum * (-d * inverse);
      sum *= (double(k) - d) * inverse;
      weight += filter_[k] * sum, squares_ += sum * sum;
    }
    const Vec edge = (double(last + 1) - d) * sum;
    if (any(d > 0)) {
      weights_[0] = weight;
      for (size_t h = 0; h < last; ++h) {
        poll_interrupt_at(h);
        const Vec inverse = 1 / (double(h + 1) + d);
        weight = weight * ((double(h + 1) - d) * inverse) - edge * filter_[last - h] * inverse;
        weights_[h + 1] = weight;
      }
    }
    if (any(d <= 0)) {
      weight = sum;
      weights_[last] = d <= 0 ? weight : weights_[last];
      for (size_t h = last; h-- > 0;) {
        poll_interrupt_at(h);
        const Vec inverse = 1 / (double(h + 1) - d);
        weight = weight * ((double(h + 1) + d) * inverse) + edge * filter_[last - h] * inverse;
        weights_[h] = d <= 0 ? weight : weights_[h];
      }
    }
    weighted_d_ = d;
  }

  MeanMethod method_;
  const double* d_;
  double* output_;
  Status* status_;
  CentredBlock block_;
  Buffer<Vec> filter_, weights_;
  Vec weighted_d_ = splat(kNaN), squares_ = {};
};

}  // namespace

void estimate_mean(const Source& source, MeanMethod method, const double* d, size_t workers,
                   double* output, Status* status) {
  run_kernel<MeanKernel>(source, workers, source.length, method, d, output, status);
}

}  // namespace lmcore
