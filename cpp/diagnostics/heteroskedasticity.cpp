#include "diagnostics/heteroskedasticity.hpp"

#include "arma/autoregression.hpp"

namespace lmcore {
namespace {

class OnSquares : public SeriesTask {
 public:
  OnSquares(size_t n, bool demean) : demean_(demean), squares_(n) {}

  Status operator()(const Centred& series, size_t, double* row) final {
    const size_t n = series.size;
    const Centred values{series.values, n, demean_ ? series.mean : 0, series.gain};
    for (size_t t = 0; t < n; t += kLanes)
      store_within(squares_.data(), t, n, values.at(t) * values.at(t));
    const Centred squares = centre(squares_.data(), n);
    const bool constant = squares.status != Status::kOk || squares.mean * squares.gain > 1e13;
    return constant ? Status::kConstantSquares : statistics(squares, row);
  }

 private:
  virtual Status statistics(const Centred& squares, double* row) = 0;

  bool demean_;
  Buffer<double> squares_;
};

class VarianceProfile : public OnSquares {
 public:
  VarianceProfile(size_t n, bool demean, KernelOptions kernel, bool profile)
      : OnSquares(n, demean), profile_(profile), variance_(kernel), sums_(n), weights_(n) {
    for (size_t t = 1; t < n; ++t) weights_[t - 1] = double(n) / (double(t) * double(n - t));
  }

 private:
  Status statistics(const Centred& squares, double* row) override {
    const size_t n = squares.size;
    const double variance = double(n) * variance_.estimate(squares).variance;
    if (variance <= 0) return variance < 0 ? Status::kNegativeVariance : Status::kZeroVariance;
    double* sums = sums_.data();
    partial_sums(squares.values, n, squares.mean, squares.gain, sums);
    sums[n - 1] = 0;
    Vec high = {}, low = {}, weighted = {};
    for (size_t t = 0; t < n; t += kLanes) {
      const Vec sum = load_within(sums, t, n);
      high = max(high, sum), low = max(low, -sum);
      weighted += sum * sum * load_within(weights_.data(), t, n);
    }
    row[0] = max_lane(max(high, low)) / std::sqrt(variance);
    row[1] = dot(sums, sums, n) / double(n) / variance;
    row[2] = (max_lane(high) + max_lane(low)) / std::sqrt(variance);
    row[3] = sum_lanes(weighted) / variance;
    const double unit = 1 / (squares.mean * squares.gain);
    for (size_t t = 0; profile_ && t < n; ++t)
      row[4 + t] = (double(t + 1) + sums[t] * unit) / double(n);
    return Status::kOk;
  }

  bool profile_;
  LongRunVariance variance_;
  Buffer<double> sums_;
  std::vector<double> weights_;
};

class Arch : public OnSquares {
 public:
  Arch(size_t n, bool demean, size_t lags) : OnSquares(n, demean), lags_(lags), window_(false) {}

 private:
  Status statistics(const Centred& squares, double* row) override {
    const size_t n = squares.size, size = n - lags_;
    window_.load({squares.values}, 1, n, 0);
    autoregression_.fit(window_, n, true, {lags_, lags_, 0}, model_);
    if (model_.order < 0) return Status::kCollinear;
    const Centred later = centre(window_.values.data() + lags_, size);
    if (later.status != Status::kOk) return Status::kConstantSquares;
    const double total = sum_vectors(size, [&](size_t t) { return later.at(t) * later.at(t); });
    const double left = std::pow(model_.sigma * later.gain, 2) * double(size - lags_ - 1);
    *row = double(size) * std::max(1 - left / total, 0.0);
    return Status::kOk;
  }

  size_t lags_;
  Windows<double> window_;
  Autoregression autoregression_;
  ArModel<double> model_;
};

}  // namespace

Task variance_profile_task(size_t n, bool demean, KernelOptions kernel, bool profile) {
  return task_of<VarianceProfile>(n, 4 + (profile ? n : 0), demean, kernel, profile);
}

Task arch_task(size_t n, bool demean, size_t lags) { return task_of<Arch>(n, 1, demean, lags); }

}  // namespace lmcore
