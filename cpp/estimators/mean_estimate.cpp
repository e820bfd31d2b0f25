// Robinson's (1994) estimator regresses (1 - L)^d x on (1 - L)^d 1. With the weights p of (1 - L)^d
// and their partial sums a, it is sum_h W_h x_h / sum_k a_k^2, where W_h = sum_k p_k a_(k+h) and
// time runs from 0 to N. The sum over k telescopes, which gives all the W_h in O(n):
//
//   (h + 1 + d) W_(h+1) = (h + 1 - d) W_h - (N + 1 - d) a_N p_(N-h).
//
// This is stable forwards for d > 0, and backwards from W_N = a_N otherwise.
#include "estimators/mean_estimate.hpp"

#include <optional>

#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"
#include "series/centred.hpp"
#include "series/layout.hpp"

namespace lmcore {
namespace {

// The W_h / sum_k a_k^2, for one d or for one in each lane.
template <class T>
void robinson_weights(T d, size_t n, T* filter, T* weights) {
  const size_t last = n - 1;
  T sum = T{} + 1, weight = sum, squares = filter[0] = sum;
  for (size_t k = 1; k <= last; ++k) {
    poll_interrupt_at(k);
    const double inverse = 1 / double(k);
    filter[k] = sum * (-d * inverse);
    sum *= (double(k) - d) * inverse;
    weight += filter[k] * sum, squares += sum * sum;
  }
  sum /= squares;
  const T edge = (double(last + 1) - d) * sum;
  if (any(d > 0)) {
    weights[0] = weight /= squares;
    for (size_t h = 0; h < last; ++h) {
      poll_interrupt_at(h);
      const T inverse = 1 / (double(h + 1) + d);
      weight = weight * ((double(h + 1) - d) * inverse) - edge * filter[last - h] * inverse;
      weights[h + 1] = weight;
    }
  }
  if (any(d <= 0)) {
    weight = sum;
    weights[last] = d <= 0 ? weight : weights[last];
    for (size_t h = last; h-- > 0;) {
      poll_interrupt_at(h);
      const T inverse = 1 / (double(h + 1) - d);
      weight = weight * ((double(h + 1) + d) * inverse) + edge * filter[last - h] * inverse;
      weights[h] = d <= 0 ? weight : weights[h];
    }
  }
}

struct RobinsonWeights {
  explicit RobinsonWeights(size_t n) : values(n) {}
  RobinsonWeights(size_t n, double d) : values(n) { set(d, Buffer<double>(n).data()); }
  void set(double d, double* scratch) {
    robinson_weights(d, values.size(), scratch, values.data());
  }
  size_t bytes() const { return values.bytes(); }

  // The weights sum to one, so deviations from the first value lose nothing to a large mean.
  double mean_of(const double* x) const {
    const size_t n = values.size(), whole = n - n % kLanes;
    const double *weights = values.data(), origin = x[0];
    const Vec rest = load_within(weights, whole, n) * (load_within(x, whole, n, origin) - origin);
    const auto term = [&](size_t t) { return load(weights + t) * (load(x + t) - origin); };
    return origin + (sum_vectors(whole, term) + sum_lanes(rest));
  }

  Buffer<double> values;
};

// Robinson's estimator with one d for all series: a product with cached weights.
class CommonWeightsKernel : public BlockKernel {
 public:
  CommonWeightsKernel(size_t n, double d, double* output, Status* status)
      : n_(n), weights_(cached<RobinsonWeights>(n, d)), output_(output), status_(status) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    for (size_t l = 0; l < count; ++l) {
      const double mean = weights_->mean_of(rows[l]);
      const bool finite = std::isfinite(mean);
      output_[first + l] = finite ? mean : kNaN;
      status_[first + l] = finite ? Status::kOk : fault_of(rows[l]);
    }
  }

 private:
  Status fault_of(const double* x) const {
    return centre(x, n_).status == Status::kNotFinite ? Status::kNotFinite : Status::kOutOfRange;
  }

  size_t n_;
  std::shared_ptr<const RobinsonWeights> weights_;
  double* output_;
  Status* status_;
};

class MeanKernel : public BlockKernel {
 public:
  MeanKernel(size_t n, MeanMethod method, const double* d, bool single, double* output,
             Status* status)
      : method_(method),
        d_(d),
        output_(output),
        status_(status),
        block_(n, method == MeanMethod::kRobinson && !single && n <= kLongestInLanes),
        filter_(block_.lanes() ? n : 0),
        weights_(filter_.size()) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    block_.load(rows, count);
    const Vec d = load_within(d_ + first, 0, count, d_[first]);
    const Vec offset = block_.lanes() ? robinson_offset(d == d ? d : Vec{}) : Vec{};
    for (size_t l = 0; l < count; ++l) {
      const Centred& series = block_.series[l];
      double mean = series.mean;
      if (method_ == MeanMethod::kRobinson) {
        mean = block_.lanes() ? rows[l][0] + offset[l]
                              : robinson_alone(rows[l], d[l] == d[l] ? d[l] : 0);
      }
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
  double robinson_alone(const double* x, double d) {
    if (!row_weights_) row_weights_.emplace(block_.length);
    row_weights_->set(d, row_filter_.at_least(block_.length));
    return row_weights_->mean_of(x);
  }

  // The estimate less the first observation.
  Vec robinson_offset(Vec d) {
    const size_t n = block_.length;
    if (any(d != weighted_d_))
      robinson_weights(weighted_d_ = d, n, filter_.data(), weights_.data());
    return dot(weights_.data(), block_.lanes(), n);
  }

  MeanMethod method_;
  const double* d_;
  double* output_;
  Status* status_;
  CentredBlock block_;
  Buffer<Vec> filter_, weights_;
  Buffer<double> row_filter_;
  std::optional<RobinsonWeights> row_weights_;
  Vec weighted_d_ = splat(kNaN);
};

}  // namespace

void estimate_mean(const Source& source, MeanMethod method, const double* d, bool one_per_series,
                   bool single, size_t workers, double* output, Status* status) {
  if (method == MeanMethod::kRobinson && !one_per_series && source.count) {
    if (source.count == 1) {  // the loop over blocks would take longer than the product
      Buffer<double> storage(source.length);
      return CommonWeightsKernel(source.length, *d, output, status)
          .process(0, 1, source.reader()->read(0, 1, storage.data()));
    }
    return run_kernel<CommonWeightsKernel>(source, workers, source.length, *d, output, status);
  }
  run_kernel<MeanKernel>(source, workers, source.length, method, d, single, output, status);
}

}  // namespace lmcore
