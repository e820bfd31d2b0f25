#include "binding.hpp"
#include "comparison/bootstrap_tests.hpp"
#include "comparison/conditional_tests.hpp"
#include "comparison/one_forecast.hpp"
#include "comparison/pooled_tests.hpp"

namespace lmcore::binding {
namespace {

const Names<Blocks> kBlocks = {{"stationary", Blocks::kStationary},
                               {"circular", Blocks::kCircular},
                               {"moving", Blocks::kMoving}};
const Names<Recentring> kRecentrings = {{"consistent", Recentring::kConsistent},
                                        {"upper", Recentring::kUpper},
                                        {"lower", Recentring::kLower}};

using ResamplingTuple = std::tuple<std::string, size_t, size_t, std::uint64_t>;

Resampling resampling_of(const ResamplingTuple& given) {
  const auto& [blocks, length, draws, key] = given;
  return {kBlocks(blocks), length, draws, key};
}

LossArray loss_array(const Doubles& losses, size_t first) {
  if (losses.ndim() != 3) throw py::value_error("need sets, models and times");
  const auto size = [&](int axis) { return size_t(losses.shape(axis)); };
  return {losses.data(), first, size(0), size(1), size(2)};
}

struct BoundProcedure {
  ProcedureMaker make;
};

}  // namespace

void bind_comparison(py::module_& module) {
  module.attr("block_kinds") = codes_of(kBlocks);
  module.attr("recentrings") = codes_of(kRecentrings);
  py::class_<BoundProcedure>(module, "Procedure", py::module_local());
  module.def("pooled_procedure",
             [](size_t horizon) { return BoundProcedure{pooled_procedure(horizon)}; });
  module.def("bootstrap_procedure",
             [](ResamplingTuple resampling, bool range, std::string recentring, bool studentise) {
               return BoundProcedure{bootstrap_procedure(
                   {resampling_of(resampling), range, kRecentrings(recentring), studentise})};
             });
  module.def("select_models", [](Doubles losses, size_t first, std::optional<size_t> benchmark,
                                 const BoundProcedure& procedure, size_t workers) {
    const LossArray array = loss_array(losses, first);
    Doubles rows = matrix(array.count, selection_columns(array.models));
    double* output = rows.mutable_data();
    without_gil([&] { select_models(array, benchmark, procedure.make, workers, output); });
    return rows;
  });
  module.def("multi_horizon_pvalues", [](Doubles differentials, size_t first,
                                         ResamplingTuple resampling, Doubles statistics,
                                         size_t workers) {
    const LossArray array = loss_array(differentials, first);
    if (size_t(statistics.size()) != array.count)
      throw py::value_error("need a statistic for each set");
    Doubles pvalues(array.count);
    double* output = pvalues.mutable_data();
    without_gil([&] {
      multi_horizon_pvalues(array, resampling_of(resampling), statistics.data(), workers, output);
    });
    return pvalues;
  });
  module.def("giacomini_white_task", giacomini_white_task);
  module.def("fluctuation_task", fluctuation_task);
  module.def("mincer_zarnowitz_task", mincer_zarnowitz_task, py::keep_alive<0, 1>());
  module.def("pesaran_timmermann_task", pesaran_timmermann_task, py::keep_alive<0, 1>());
}

}  // namespace lmcore::binding
