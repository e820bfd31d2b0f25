#include "comparison/loss_set.hpp"

#include "runtime/parallel.hpp"
#include "series/loss.hpp"

namespace lmcore {
namespace {

// Whether a - b is `level` throughout. Any other pair leaves the loop at once.
bool differ_by(const Centred& a, const Centred& b, double level) {
  const double slack = kLossRounding * (std::abs(a.mean) + std::abs(b.mean));
  for (size_t t = 0; t < a.size; ++t) {
    const double x = a.values[t], y = b.values[t];
    if (std::abs(x - y - level) > slack + kLossRounding * (std::abs(x) + std::abs(y))) return false;
  }
  return true;
}

bool is_infinite(const Centred& losses, size_t n) {
  return losses.status == Status::kNotFinite &&
         std::none_of(losses.values, losses.values + n, [](double x) { return std::isnan(x); });
}

// Of models that differ by a constant, only the best can be in the set.
Finding confidence_set(const LossSet& set, Procedure& procedure, double* pvalues) {
  ModelList best(set.models), in_play;
  for (size_t i = 0; i < set.models; ++i) {
    size_t& leader = best[set.parallels[i]];
    if (set.parallels[i] == i || (set.twins[i] == i && set.means[i] < set.means[leader]))
      leader = i;
  }
  for (size_t i = 0; i < set.models; ++i) {
    if (!set.series[i].size) continue;
    pvalues[i] = best[set.parallels[i]] == i;
    if (pvalues[i]) in_play.push_back(i);
  }
  return in_play.size() > 1 ? procedure.confidence_set(set, in_play, pvalues) : Finding{};
}

Finding step_down(const LossSet& set, size_t benchmark, Procedure& procedure, double* pvalues) {
  if (!set.series[benchmark].size) return {};
  ModelList rivals;
  for (size_t i = 0; i < set.models; ++i) {
    if (!set.series[i].size || set.twins[i] != i) continue;
    if (set.parallels[i] != set.parallels[benchmark]) {
      rivals.push_back(i);
    } else {
      pvalues[i] = i == set.twins[benchmark] || set.means[i] > set.means[benchmark];
    }
  }
  return rivals.empty() ? Finding{} : procedure.step_down(set, benchmark, rivals, pvalues);
}

}  // namespace

LossSet::LossSet(size_t models, size_t n)
    : models(models), n(n), series(models), means(models), twins(models), parallels(models) {}

void LossSet::load(const double* rows, size_t number) {
  index = number;
  double gain = HUGE_VAL;
  for (size_t i = 0; i < models; ++i) {
    poll_interrupt();
    const Centred& own = series[i] = centre(rows + i * n, n);
    if (own.status == Status::kOk) gain = std::min(gain, own.gain);
    twins[i] = parallels[i] = i;
    for (size_t j = 0; own.size && j < i && twins[i] == i; ++j) {
      if (!series[j].size || !differ_by(own, series[j], own.mean - series[j].mean)) continue;
      parallels[i] = parallels[j];
      if (differ_by(own, series[j], 0)) twins[i] = twins[j];
    }
  }
  for (size_t i = 0; i < models; ++i) {
    series[i].gain = gain < HUGE_VAL ? gain : 1;
    means[i] = series[i].mean * series[i].gain;
  }
}

void select_models(const LossArray& losses, std::optional<size_t> benchmark,
                   const ProcedureMaker& make, size_t workers, double* output) {
  const size_t k = losses.models, n = losses.n;
  for_each_block({losses.count, 1, 8 * k * n}, workers, [&]() -> BlockTask {
    return [&, set = std::make_shared<LossSet>(k, n), procedure = std::shared_ptr(make(n))](
               size_t number, size_t) {
      set->load(losses.values + number * k * n, losses.first + number);
      double* row = output + number * selection_columns(k);
      std::fill_n(row, k, kNaN);
      const Finding found = benchmark ? step_down(*set, *benchmark, *procedure, row)
                                      : confidence_set(*set, *procedure, row);
      for (size_t i = 0; i < k; ++i) {
        row[i] = row[set->twins[i]];
        row[k + i] = set->series[i].size ? set->series[i].mean : kNaN;
        row[2 * k + i] = is_infinite(set->series[i], n) ? -1 : double(set->twins[i]);
        row[3 * k + i] = double(set->parallels[i]);
      }
      row[4 * k] = found.statistic, row[4 * k + 1] = found.d, row[4 * k + 2] = found.by_ratio;
    };
  });
}

}  // namespace lmcore
