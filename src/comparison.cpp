#include "comparison/bootstrap_tests.hpp"
#include "comparison/conditional_tests.hpp"
#include "comparison/history.hpp"
#include "comparison/loss_profile.hpp"
#include "comparison/loss_ratio.hpp"
#include "comparison/one_forecast.hpp"
#include "comparison/outlook.hpp"
#include "comparison/pooled_tests.hpp"
#include "inference/low_frequency_models.hpp"
#include "kernel.hpp"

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

Kernel loss_ratio_kernel(size_t horizon) {
  return Kernel([=](const Source& pairs, Columns& columns, bool single, size_t workers) {
    const size_t bands = low_frequency_edges(pairs.length / 2, horizon).size() - 1;
    const LossRatioOutput output{columns.numbers("statistic"),
                                 columns.numbers("pvalue"),
                                 columns.numbers("ratio"),
                                 columns.numbers("standard_error"),
                                 columns.numbers("d"),
                                 columns.rows("shares", bands),
                                 columns.statuses()};
    without_gil([&] { loss_ratio_tests(pairs, horizon, single, workers, output); });
    return is_sound(pairs, output.status);
  });
}

Kernel outlook_kernel(size_t horizon, size_t ahead) {
  return Kernel([=](const Source& pairs, Columns& columns, bool, size_t workers) {
    const size_t blocks = outlook_blocks(pairs.length / 2, horizon);
    const OutlookOutput output{columns.numbers("probability"), columns.numbers("ratio"),
                               columns.numbers("difference"), columns.rows("series", 2 * blocks),
                               columns.statuses()};
    without_gil([&] { outlooks(pairs, horizon, ahead, workers, output); });
    return is_sound(pairs, output.status);
  });
}

void bind_pairs(py::module_& module) {
  module.attr("stretch_from") = kStretchFrom;
  module.attr("history_periods") = kHistoryPeriods;
  module.def("loss_ratio_kernel", loss_ratio_kernel);
  module.def("outlook_kernel", outlook_kernel);
  module.def("outlook_quantiles", [](Doubles series, double share, double probability) {
    if (series.ndim() != 2) throw py::value_error("need a row for each pair");
    const size_t count = series.shape(0), blocks = series.shape(1) / 2;
    Doubles quantiles(count);
    double* output = quantiles.mutable_data();
    without_gil(
        [&] { outlook_quantiles(series.data(), count, blocks, share, probability, output); });
    return quantiles;
  });
  module.def("history_task", history_task);
}

}  // namespace

void bind_comparison(py::module_& module) {
  bind_pairs(module);
  module.attr("block_kinds") = codes_of(kBlocks);
  module.attr("recentrings") = codes_of(kRecentrings);
  py::class_<BoundProcedure>(module, "Procedure", py::module_local());
  module.def("pooled_procedure", [](size_t horizon, bool ratios) {
    return BoundProcedure{pooled_procedure(horizon, ratios)};
  });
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
