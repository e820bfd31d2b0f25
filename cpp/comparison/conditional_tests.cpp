#include "comparison/conditional_tests.hpp"

#include "comparison/window_sums.hpp"

namespace lmcore {
namespace {

class GiacominiWhite : public SeriesTask {
 public:
  GiacominiWhite(size_t n, size_t horizon)
      : horizon_(horizon),
        products_(n - horizon),
        first_(n - horizon, horizon),
        second_(n - horizon, horizon) {}

  Status operator()(const Centred& series, size_t, double* row) override {
    // The statistic is the same with the instrument centred, and then keeps its digits.
    const size_t count = products_.size();
    const double* z = series.values + horizon_;
    Vec totals[2] = {};
    for (size_t t = 0; t < count; t += kLanes) {
      const Vec value = load_within(z, t, count) * series.gain, product = value * series.at(t);
      store_within(products_.data(), t, count, product);
      totals[0] += value, totals[1] += product;
    }
    const double *a = first_(z, series.gain), *b = second_(products_.data(), 1);
    const double aa = dot(a, a, first_.size), ab = dot(a, b, first_.size),
                 bb = dot(b, b, first_.size);
    const double x = sum_lanes(totals[0]), y = sum_lanes(totals[1]), rest = bb - ab * ab / aa;
    if (!(rest > 1e-12 * bb)) return Status::kCollinear;
    row[0] = double(horizon_) * (x * x / aa + std::pow(y - x * ab / aa, 2) / rest);
    return Status::kOk;
  }

 private:
  size_t horizon_;
  Buffer<double> products_;
  WindowSums first_, second_;
};

class Fluctuation : public SeriesTask {
 public:
  Fluctuation(size_t n, size_t window, size_t lags, bool path)
      : window_(window), lags_(lags), path_(path), short_(n, lags + 1), long_(n, window) {}

  Status operator()(const Centred& series, size_t, double* row) override {
    const size_t n = series.size, count = n - window_ + 1;
    const double* near = short_(series.values, series.gain);
    const double variance = dot(near, near, short_.size) / double((lags_ + 1) * (n - 1));
    const double* sums = long_(series.values, series.gain) + window_ - 1;
    const double factor = 1 / std::sqrt(double(window_) * variance);
    Vec largest = {};
    for (size_t t = 0; t < count; t += kLanes) {
      const Vec statistic = load_within(sums, t, count) * factor;
      largest = max(largest, abs(statistic));
      if (path_) store_within(row + 1, t, count, statistic);
    }
    row[0] = max_lane(largest);
    return Status::kOk;
  }

 private:
  size_t window_, lags_;
  bool path_;
  WindowSums short_, long_;
};

}  // namespace

Task giacomini_white_task(size_t n, size_t horizon) {
  return task_of<GiacominiWhite>(n, 1, horizon);
}

Task fluctuation_task(size_t n, size_t window, size_t lags, bool path) {
  return task_of<Fluctuation>(n, path ? n - window + 2 : 1, window, lags, path);
}

}  // namespace lmcore
