#include "comparison/history.hpp"

#include "simd/shuffle.hpp"

namespace lmcore {
namespace {

// An episode lies within a tenth of the dates. It holds over half of the gap, and twice as much as
// any other such stretch holds either way; noise alone hardly ever does that. These and the
// trimming are conventions for a sentence, and no test depends on them.
constexpr double kMostOfTheGap = 0.5, kExceptional = 2, kTrimmed = 0.05;
constexpr size_t kShortestWithEpisodes = 20;

class History : public SeriesTask {
 public:
  explicit History(size_t n) : n_(n), sums_(n + 1 + kLanes) {}

  Status operator()(const Centred& z, size_t, double* row) override {
    sums_[0] = 0;
    partial_sums(z.values, n_, 0, std::copysign(z.gain, z.mean), &sums_[1]);
    const size_t periods = std::min(n_, kHistoryPeriods);
    row[0] = row[4] = 0, row[1] = row[2] = row[3] = kNaN;
    for (size_t k = 0; k < periods; ++k) {
      const double lead = between(k * n_ / periods, (k + 1) * n_ / periods);
      row[0] += lead > 0, row[4] = lead < 0 ? row[4] + 1 : 0;
    }
    if (n_ >= kShortestWithEpisodes && sums_[n_] > 0) find_episode(row + 1);
    return Status::kOk;
  }

 private:
  double between(size_t start, size_t stop) const { return sums_[stop] - sums_[start]; }

  void find_episode(double* found) const {
    const size_t width = n_ / 10;
    size_t start = 0;
    double largest = 0;
    for (size_t t = 0; t + width <= n_; ++t) {
      if (between(t, t + width) > largest) largest = between(t, t + width), start = t;
    }
    if (largest <= kMostOfTheGap * sums_[n_]) return;
    for (size_t t = 0; t + width <= n_; ++t) {
      const bool apart = t + width <= start || t >= start + width;
      if (apart && kExceptional * std::abs(between(t, t + width)) > largest) return;
    }
    const size_t stop = start + width;
    size_t first = stop - 1;
    while (between(start, first) > kTrimmed * largest) --first;
    size_t end = first + 1;
    while (between(end, stop) > kTrimmed * largest) ++end;
    if (const double share = between(first, end) / sums_[n_]; share > kMostOfTheGap) {
      found[0] = double(first), found[1] = double(end - 1), found[2] = share;
    }
  }

  size_t n_;
  Buffer<double> sums_;
};

}  // namespace

Task history_task(size_t n) { return task_of<History>(n, 5); }

}  // namespace lmcore
