#include "diagnostics/prewhitening.hpp"

#include "diagnostics/breaks.hpp"
#include "spectral/fracdiff.hpp"

namespace lmcore {
namespace {

// Qu's bound on the coefficient of a polynomial of order one.
constexpr double kLargestCoefficient = 0.99;

class ShortMemory : public SeriesTask {
 public:
  ShortMemory(size_t n, ArfimaOptions model) : fit_(n, std::move(model)) {}

  Status operator()(const Centred& series, size_t, double* row) override {
    if (const Status status = fit_(series); status != Status::kOk) return status;
    for (std::vector<double>* part : {&fit_.ar, &fit_.ma}) {
      if (part->size() == 1)
        part->front() = std::clamp(part->front(), -kLargestCoefficient, kLargestCoefficient);
    }
    const auto x = [&](size_t t) { return series.values[t] - series.mean; };
    for (size_t t = 0; t < series.size; ++t) {
      double value = x(t);
      for (size_t lag = std::min(t, fit_.ar.size()); lag > 0; --lag)
        value -= fit_.ar[lag - 1] * x(t - lag);
      for (size_t lag = std::min(t, fit_.ma.size()); lag > 0; --lag)
        value -= fit_.ma[lag - 1] * row[t - lag];
      row[t] = value;
    }
    return Status::kOk;
  }

 private:
  FittedArfima fit_;
};

class RescaledResiduals : public SeriesTask {
 public:
  RescaledResiduals(size_t n, ArfimaOptions model, size_t min_size, std::vector<double> critical)
      : fit_(n, std::move(model)),
        partitions_(n, min_size),
        critical_(std::move(critical)),
        squares_(n) {}

  Status operator()(const Centred& series, size_t, double* row) override {
    if (const Status status = fit_(series); status != Status::kOk) return status;
    const size_t n = series.size;
    for (size_t t = 0; t < n; ++t) {
      row[t] = fit_.residuals[t] * series.gain;
      squares_[t] = row[t] * row[t];
    }
    partitions_.load(centre(squares_.data(), n));
    Dates ends = partitions_.sequential(critical_);
    ends.push_back(n);
    for (size_t k = 0, start = 0; k < ends.size(); start = ends[k++]) {
      const size_t size = ends[k] - start;
      const double variance = dot(row + start, row + start, size) / double(size);
      const double factor = variance > 1e-20 ? 1 / std::sqrt(variance) : 0;
      for (size_t t = start; t < ends[k]; ++t) row[t] *= factor;
    }
    return Status::kOk;
  }

 private:
  FittedArfima fit_;
  Partitions partitions_;
  std::vector<double> critical_;
  Buffer<double> squares_;
};

class Differenced : public SeriesTask {
 public:
  Differenced(size_t n, const Method& method)
      : m_(method.bandwidths[0]),
        estimator_(method.estimator()),
        details_(method.details),
        filter_(n, false) {}

  Status operator()(const Centred& series, size_t index, double* row) override {
    estimator_->load(series, index);
    const Estimate found = estimator_->fit(m_, details_.data());
    if (found.status != Status::kOk) return found.status;
    Centred{series.values, series.size, series.mean}.copy_to(row);
    filter_(row, found.d, row);
    return Status::kOk;
  }

 private:
  size_t m_;
  std::unique_ptr<Estimator> estimator_;
  std::vector<double> details_;
  FractionalFilter filter_;
};

}  // namespace

Task short_memory_task(size_t n, ArfimaOptions model) { return task_of<ShortMemory>(n, n, model); }

Task rescaled_residual_task(size_t n, ArfimaOptions model, size_t min_size,
                            std::vector<double> critical) {
  return task_of<RescaledResiduals>(n, n, model, min_size, critical);
}

Task differenced_task(size_t n, Method estimator) { return task_of<Differenced>(n, n, estimator); }

}  // namespace lmcore
