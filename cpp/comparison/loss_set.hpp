// The losses of several models on the same dates, and the procedures that pick among them.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "series/centred.hpp"

namespace lmcore {

using ModelList = std::vector<size_t>;

struct LossSet {
  LossSet(size_t models, size_t n);

  // The rows follow each other, and must outlive their use here.
  void load(const double* rows, size_t number);

  const size_t models, n;
  size_t index = 0;  // in its batch
  // All in one working unit. A model with a gap has the size zero.
  std::vector<Centred> series;
  std::vector<double> means;
  // For each model, the first one whose losses equal its own but for rounding; and the first from
  // which they differ by a constant.
  ModelList twins, parallels;
};

struct Finding {
  double statistic = kNaN;  // of the first step
  double d = kNaN;          // the median over the differentials, if the procedure estimates it
  bool by_ratio = false;
};

// One object per thread. It sees no gaps, and no differential that is constant.
class Procedure {
 public:
  virtual ~Procedure() = default;
  // Both write the p-values of the listed models, at their places among all.
  virtual Finding confidence_set(const LossSet& set, const ModelList& models, double* pvalues) = 0;
  virtual Finding step_down(const LossSet& set, size_t benchmark, const ModelList& rivals,
                            double* pvalues) = 0;
};

using ProcedureMaker = std::function<std::unique_ptr<Procedure>(size_t n)>;

// `count` sets, by model and then by time. The first has the number `first` in its batch.
struct LossArray {
  const double* values;
  size_t first, count, models, n;
};

// For each set, writes the models' p-values, means, twins and parallels, and then a Finding.
// Without a benchmark these are the p-values of the model confidence set; with one, those of the
// hypotheses that each rival is no better. A model with a gap has NaN; if its losses are
// infinite and none is missing, its twin is -1.
constexpr size_t selection_columns(size_t models) { return 4 * models + 3; }
void select_models(const LossArray& losses, std::optional<size_t> benchmark,
                   const ProcedureMaker& make, size_t workers, double* output);

}  // namespace lmcore
