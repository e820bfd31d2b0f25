#include "diagnostics/breaks.hpp"

#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"

namespace lmcore {
namespace {

// In working units, for each observation. Among partitions that fit exactly, BIC takes the first.
constexpr double kExactFit = 1e-28;

class Breaks : public SeriesTask {
 public:
  Breaks(size_t n, BreakOptions options)
      : options_(std::move(options)), partitions_(n, options_.min_size) {}

  Status operator()(const Centred& series, size_t, double* row) override {
    const size_t most = options_.most, n = series.size;
    double *dates = row + 1, *means = dates + most, *log_rss = means + most + 1;
    double* sup_f = log_rss + most + 1;
    partitions_.load(series);
    Dates chosen;
    double best = HUGE_VAL;
    for (size_t count = 0; count <= most; ++count) {
      Dates found = partitions_.best(count);
      log_rss[count] = std::log(partitions_.rss(found)) - 2 * std::log(series.gain);
      sup_f[count] = partitions_.sup_f(found);
      const double bic = double(n) * log_rss[count] + 2 * double(count) * std::log(double(n));
      if (bic < best || options_.choice == BreakOptions::kMost)
        best = bic, chosen = std::move(found);
    }
    if (options_.choice == BreakOptions::kSequential)
      chosen = partitions_.sequential(options_.critical);
    row[0] = double(chosen.size());
    std::fill(dates, log_rss, kNaN);
    std::copy(chosen.begin(), chosen.end(), dates);
    chosen.push_back(n);
    for (size_t k = 0, start = 0; k < chosen.size(); start = chosen[k++]) {
      means[k] = centre(series.values + start, chosen[k] - start).mean;
    }
    return Status::kOk;
  }

 private:
  BreakOptions options_;
  Partitions partitions_;
};

class SupFLimit : public SeriesTask {
 public:
  SupFLimit(size_t n, size_t min_size) : partitions_(n, min_size) {}

  Status operator()(const Centred& normals, size_t, double* row) override {
    partitions_.load(normals);
    *row = partitions_.sup_f({}) * partitions_.rss({}) / double(normals.size - 1) /
           std::pow(normals.gain, 2);
    return Status::kOk;
  }

 private:
  Partitions partitions_;
};

}  // namespace

Partitions::Partitions(size_t n, size_t min_size)
    : n_(n), min_size_(min_size), sums_(n + 1), falling_reciprocals_(n + 1) {
  for (size_t k = 0; k < n; ++k) falling_reciprocals_[k] = 1 / double(n - k);
}

void Partitions::load(const Centred& series) {
  series_ = series, levels_ = 0;
  partial_sums(series.values, n_, series.mean, series.gain, sums_.data() + 1);
}

// Only the highest gain is kept. best() finds its date again, for the few ends that it needs.
void Partitions::add_level() {
  const size_t count = levels_++, h = min_size_;
  if (gains_.size() < levels_) gains_.emplace_back(n_ + 1);
  std::vector<double>& gains = gains_[count];
  for (size_t end = (count + 1) * h; end + h <= n_; ++end) {
    if (count == 0) {
      gains[end] = gain(0, end);
      continue;
    }
    if (end % 256 == 0) poll_interrupt();
    const double *before = gains_[count - 1].data(), *sums = sums_.data(), total = sums[end];
    const double* reciprocals = falling_reciprocals_.data() + (n_ - end);
    Vec highest[4] = {};
    size_t start = count * h;
    for (; start + 4 * kLanes <= end - h + 1; start += 4 * kLanes) {
      LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) {
        const size_t at = start + k * kLanes;
        const Vec sum = total - lmcore::load(sums + at);
        highest[k] =
            max(highest[k], sum * sum * lmcore::load(reciprocals + at) + lmcore::load(before + at));
      }
    }
    double best = max_lane(max(max(highest[0], highest[1]), max(highest[2], highest[3])));
    for (; start <= end - h; ++start) {
      const double sum = total - sums[start];
      best = std::max(best, sum * sum * reciprocals[start] + before[start]);
    }
    gains[end] = best;
  }
}

Dates Partitions::best(size_t count) {
  while (levels_ < count) add_level();
  Dates dates(count);
  for (size_t end = n_; count > 0; end = dates[--count]) {
    double highest = -1;
    for (size_t start = count * min_size_; start + min_size_ <= end; ++start) {
      const double value = gains_[count - 1][start] + gain(start, end);
      // Of dates that tie to rounding error, the first stands.
      if (value > highest * (1 + 4e-16)) highest = value, dates[count - 1] = start;
    }
  }
  return dates;
}

double Partitions::rss(const Dates& dates) const {
  double total = kExactFit * double(n_);
  for (size_t k = 0, start = 0; k <= dates.size(); ++k) {
    const size_t end = k < dates.size() ? dates[k] : n_;
    Centred regime = centre(series_.values + start, end - start);
    regime.gain = series_.gain;
    total += sum_vectors(regime.size, [&](size_t t) { return regime.at(t) * regime.at(t); });
    start = end;
  }
  return total;
}

double Partitions::sup_f(const Dates& dates) const {
  const double left = rss(dates);
  if (left < 2 * kExactFit * double(n_)) return 0;
  Vec highest = {};
  for (size_t k = 0, start = 0; k <= dates.size(); ++k) {
    const size_t end = k < dates.size() ? dates[k] : n_;
    const size_t margin = ceil_div((end - start) * min_size_, n_), stop = end - margin + 1;
    const double size = double(end - start), mean = (sums_[end] - sums_[start]) / size;
    for (size_t t = start + margin; t < stop; t += kLanes) {
      const Vec before = lane_numbers() + double(t - start);
      const Vec excess = load_within(sums_.data(), t, stop) - sums_[start] - mean * before;
      const Vec fall = excess * excess * size / (before * (size - before));
      highest = max(highest, before < double(stop - start) ? fall : Vec{});
    }
    start = end;
  }
  return max_lane(highest) * double(n_ - dates.size() - 1) / left;
}

Dates Partitions::sequential(const std::vector<double>& critical) {
  Dates dates;
  while (dates.size() < critical.size() && sup_f(dates) > critical[dates.size()]) {
    dates = best(dates.size() + 1);
  }
  return dates;
}

Task breaks_task(size_t n, BreakOptions options) {
  return task_of<Breaks>(n, 4 * options.most + 4, options);
}

Task sup_f_limit_task(size_t n, size_t min_size) { return task_of<SupFLimit>(n, 1, min_size); }

}  // namespace lmcore
