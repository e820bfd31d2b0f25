#include "comparison/loss_profile.hpp"

#include "series/loss.hpp"

namespace lmcore {
namespace {

// Up to this share, the log odds are less than the share itself.
constexpr double kUsualShare = 0.659, kLargestShare = 1 - 1e-9;
// A loss that is computed as a difference can fall below zero by this share of its mean.
constexpr double kRoundedToZero = 1e-12;
constexpr size_t kSignPeriods = 20;

// A window is a cell and the two beside it, and so a twentieth of the dates. In a short series it
// is one date.
double window_share(const LossProfile& loss, const Cells& cells, size_t cell) {
  double sum = loss.sums[cell];
  if (cells.count >= 40) {
    sum += (cell ? loss.sums[cell - 1] : 0) + (cell + 1 < cells.count ? loss.sums[cell + 1] : 0);
  }
  return sum / loss.total;
}

// About how far the log ratio, stretched, would move without a window of this share.
double move_of(double share) {
  return share > kUsualShare ? std::max(share, stretched(std::log(share / (1 - share)))) : share;
}

bool same_but_for_rounding(const double* a, double of_a, const double* b, double of_b, size_t n) {
  for (size_t t = 0; t < n; ++t) {
    const double x = a[t] * of_a, y = b[t] * of_b;
    if (std::abs(x - y) > kLossRounding * (std::abs(x) + std::abs(y))) return false;
  }
  return true;
}

void weighted_gap(const double* a, double of_a, const double* b, double of_b, size_t size,
                  double* output) {
  size_t t = 0;
  for (; t + kLanes <= size; t += kLanes)
    store(output + t, load(a + t) * of_a - load(b + t) * of_b);
  store_within(output, t, size, load_within(a, t, size) * of_a - load_within(b, t, size) * of_b);
}

}  // namespace

Cells::Cells(size_t n, size_t wanted) : count(std::min({n, wanted, kMost})) {
  for (size_t cell = 0; cell <= count; ++cell) edges[cell] = cell * n / count;
}

void LossProfile::load(const double* losses, const Cells& cells) {
  const size_t n = cells.dates();
  Vec least = {};
  double sum_of_all = 0;
  for (size_t cell = 0; cell < cells.count; ++cell) {
    const size_t end = cells.edges[cell + 1];
    size_t t = cells.edges[cell];
    Vec sum = {}, low = {};
    for (; t + kLanes < end; t += kLanes) {
      const Vec value = lmcore::load(losses + t);
      sum += value, low = min(low, value);
    }
    const Vec last = lane_numbers() < double(int(end - t)) ? load_within(losses, t, n) : Vec{};
    least = min(least, min(low, last));
    sum_of_all += sums[cell] = sum_lanes(sum + last);
  }
  values = losses, total = sum_of_all, mean = total / double(n);
  if (!std::isfinite(total)) {
    const bool finite = std::all_of(losses, losses + n, [](double x) { return std::isfinite(x); });
    status = finite ? Status::kOutOfRange : Status::kNotFinite;
  } else if (max_lane(-least) > kRoundedToZero * std::max(mean, 0.0)) {
    status = Status::kNegativeLoss;
  } else {
    status = total == 0 || mean > 0x1p-960 ? Status::kOk : Status::kOutOfRange;
  }
}

bool LossProfile::load_if_even(const double* losses, const Cells& cells) {
  const size_t n = cells.dates();
  Vec totals[4] = {}, squares[4] = {}, least[4] = {};
  const auto add = [&](size_t k, Vec x) {
    totals[k] += x, squares[k] += x * x, least[k] = min(least[k], x);
  };
  size_t t = 0;
  for (; t + 4 * kLanes <= n; t += 4 * kLanes) {
    LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) add(k, lmcore::load(losses + t + k * kLanes));
  }
  for (; t < n; t += kLanes) add(0, load_within(losses, t, n));
  const auto sum = [](const Vec* x) { return sum_lanes((x[0] + x[1]) + (x[2] + x[3])); };
  values = losses, total = sum(totals), mean = total / double(n), status = Status::kOk;
  sums.fill(0);
  // By Cauchy and Schwarz, no window holds more than the root of its length times the squares.
  const double window = double(3 * ceil_div(n, cells.count)), limit = kUsualShare * total;
  return mean > 1e-100 && mean < 1e100 && window * sum(squares) < limit * limit &&
         !any(min(min(least[0], least[1]), min(least[2], least[3])) < 0);
}

bool LossProfile::has_episode(const Cells& cells) const {
  const double largest = *std::max_element(sums.begin(), sums.begin() + cells.count);
  for (size_t cell = 0; cell < cells.count && 3 * largest > kUsualShare * total; ++cell) {
    if (window_share(*this, cells, cell) > kUsualShare) return true;
  }
  return false;
}

Status status_of(const LossProfile& first, const LossProfile& second, size_t n) {
  const auto either = [&](Status fault) { return first.status == fault || second.status == fault; };
  for (const Status fault : {Status::kNotFinite, Status::kOutOfRange}) {
    if (either(fault)) return fault;
  }
  if (same_but_for_rounding(first.values, 1, second.values, 1, n)) return Status::kConstant;
  return either(Status::kNegativeLoss) ? Status::kNegativeLoss : Status::kOk;
}

bool in_proportion(const LossProfile& first, const LossProfile& second, size_t n) {
  return first.total == 0 || second.total == 0 ||
         same_but_for_rounding(first.values, 1 / first.mean, second.values, 1 / second.mean, n);
}

double proportion_pvalue(const LossProfile& first, const LossProfile& second, size_t n,
                         size_t horizon) {
  const Cells periods(n, std::min(kSignPeriods, n / horizon));
  LossProfile larger;
  larger.load((first.total > second.total ? first : second).values, periods);
  int lost = 0;
  for (size_t k = 0; k < periods.count; ++k) lost += larger.sums[k] > kRoundedToZero * larger.total;
  return std::min(std::ldexp(2.0, -lost), 1.0);
}

void influence(const LossProfile& first, const LossProfile& second, const Cells& cells,
               double* output) {
  const LossProfile* losses[2] = {&first, &second};
  weighted_gap(first.values, 1 / first.mean, second.values, 1 / second.mean, cells.dates(), output);
  if (!first.has_episode(cells) && !second.has_episode(cells)) return;
  for (size_t cell = 0; cell < cells.count; ++cell) {
    double shares[2], moves[2], weights[2];
    for (size_t k = 0; k < 2; ++k) {
      shares[k] = std::min(window_share(*losses[k], cells, cell), kLargestShare);
      moves[k] = move_of(shares[k]);
    }
    if (std::max(shares[0], shares[1]) <= kUsualShare) continue;
    for (size_t k = 0; k < 2; ++k) {
      // Without the winner's own episode, its lead would only grow.
      const bool wins = losses[k]->mean < losses[1 - k]->mean;
      const double move = wins ? std::min(moves[k], std::max(moves[1 - k], 1.0)) : moves[k];
      weights[k] = (shares[k] > kUsualShare ? move / shares[k] : 1) / losses[k]->mean;
    }
    const size_t t = cells.edges[cell];
    weighted_gap(first.values + t, weights[0], second.values + t, weights[1], cells.size(cell),
                 output + t);
  }
}

}  // namespace lmcore
