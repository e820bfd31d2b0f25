#include "inference/low_frequency.hpp"
#include "inference/memory_and_variance.hpp"
#include "kernel.hpp"

namespace lmcore::binding {
namespace {

// The options, with the array that they may point to.
struct BoundOptions : AnalysisOptions {
  std::optional<Doubles> given;

  BoundOptions with_d(Doubles d) const {
    BoundOptions own = *this;
    own.given = d, own.given_d = d.data(), own.whittle.reset();
    return own;
  }

  AnalysisRequest request(const Source& source, Columns& columns) const {
    if (given && size_t(given->size()) != source.count) {
      throw py::value_error("need one d for each series");
    }
    const size_t bands = std::max<size_t>(cosine_edges(*this, source.length).size(), 1) - 1;
    return {*this,
            {columns.numbers("mean"), columns.numbers("d"), columns.numbers("objective"),
             columns.numbers("variance"), columns.numbers("bandwidth"),
             columns.numbers("standard_error"), columns.flags("at_bound"), columns.statuses(),
             columns.rows("shares", bands), columns.numbers("unclipped_d"),
             columns.rows("own", own ? own->columns : 0)}};
  }
};

Kernel kernel_of(const BoundOptions& options) {
  return Kernel([options](const Source& source, Columns& columns, bool single, size_t workers) {
    const std::vector requests = {options.request(source, columns)};
    without_gil([&] { analyse(source, requests, single, workers); });
    const AnalysisOutput& found = requests[0].output;
    return is_sound(source, found.status) && !*found.at_bound && *found.standard_error != 0;
  });
}

py::list bound_analyse_steadily(const Source& source, const std::vector<BoundOptions>& given) {
  std::vector<Columns> columns(given.size(), Columns(source.count, true));
  std::vector<AnalysisRequest> requests;
  for (size_t k = 0; k < given.size(); ++k)
    requests.push_back(given[k].request(source, columns[k]));
  without_gil([&] { analyse_steadily(source, requests, 1); });
  py::list results;
  for (const Columns& own : columns) results.append(own.arrays());
  return results;
}

void bind_options(py::module_& module) {
  using namespace py::literals;
  const py::module_local local;
  py::class_<WhittleOptions>(module, "Whittle", local)
      .def(py::init<size_t, double, double>(), "m"_a, "lower"_a, "upper"_a);
  py::class_<Mac>(module, "Mac", local).def(py::init<size_t>(), "m"_a);
  py::class_<LowFrequencyBands>(module, "LowFrequencyBands", local)
      .def(py::init<size_t>(), "horizon"_a);
  py::class_<CosineSum>(module, "CosineSum", local).def(py::init<size_t>(), "count"_a);
  py::class_<KernelVariance>(module, "KernelVariance", local)
      .def(py::init([](const KernelTuple& kernel, bool allow_negative) {
             return KernelVariance{kernel_options(kernel), allow_negative};
           }),
           "kernel"_a, "allow_negative"_a);
  py::class_<OwnStatistic>(module, "OwnStatistic", local)
      .def(py::init([](std::uintptr_t address, size_t m, size_t columns) {
             return OwnStatistic{reinterpret_cast<OwnStatistic::Function>(address), m, columns};
           }),
           "address"_a, "m"_a, "columns"_a);
  py::class_<BoundOptions>(module, "AnalysisOptions", local)
      .def(py::init([](Variance variance, std::optional<WhittleOptions> whittle, double known_d,
                       double d_limit, bool variance_in_range, std::optional<OwnStatistic> own) {
             return BoundOptions{
                 {whittle, nullptr, known_d, d_limit, variance, variance_in_range, own}, {}};
           }),
           "variance"_a = py::none(), py::kw_only(), "whittle"_a = py::none(), "known_d"_a = kNaN,
           "d_limit"_a = AnalysisOptions().d_limit, "variance_in_range"_a = false,
           "own"_a = py::none())
      .def("with_d", &BoundOptions::with_d)
      .def("kernel", kernel_of);
}

const Names<Prior> kPriors = {
    {"mean", Prior::kMean}, {"ratio", Prior::kRatio}, {"superseded", Prior::kSuperseded}};

// Gives `columns` results for each row of `shares`, which query(mixture, value, row) writes from
// that series' value. They are NaN for a series that failed.
template <class Query>
Doubles ask_mixtures(size_t n, size_t horizon, Doubles shares, std::string_view prior,
                     Doubles values, size_t workers, size_t columns, Query query) {
  const size_t count = values.size();
  if (size_t(shares.size()) != count * (low_frequency_edges(n, horizon).size() - 1)) {
    throw py::value_error("need the bands and one value for each series");
  }
  Doubles results = matrix(count, columns);
  double* rows = results.mutable_data();
  without_gil([&] {
    std::fill_n(rows, count * columns, kNaN);
    for_each_mixture(n, horizon, kPriors(prior), shares.data(), count, workers,
                     [&](LowFrequencyMixture& mixture, size_t k) {
                       query(mixture, values.data()[k], rows + k * columns);
                     });
  });
  return results;
}

using Mixture = const LowFrequencyMixture&;

template <auto Member>
Doubles ask_each(size_t n, size_t horizon, Doubles shares, std::string_view prior, Doubles values,
                 size_t workers) {
  return ask_mixtures(
      n, horizon, shares, prior, values, workers, 1,
      [](Mixture mixture, double value, double* row) { *row = (mixture.*Member)(value); });
}

// The distances of the means from the null are in units of the root of the bands' sum. Gives the
// standard error in those units, the two-sided p-value and the median of d: for one distance as
// numbers, and for an array as arrays.
py::tuple low_frequency_test(size_t n, size_t horizon, Doubles shares, std::string_view prior,
                             Doubles distances, size_t workers) {
  const Doubles rows = ask_mixtures(n, horizon, shares, prior, distances, workers, 3,
                                    [](Mixture mixture, double distance, double* row) {
                                      row[0] = mixture.standard_error();
                                      row[1] = mixture.two_sided_pvalue(distance / row[0]);
                                      row[2] = mixture.memory_quantile(0.5);
                                    });
  if (distances.ndim()) return py::tuple(rows.attr("T").attr("copy")());
  return py::make_tuple(rows.data()[0], rows.data()[1], rows.data()[2]);
}

Doubles largest_memory(size_t n, size_t horizon, Doubles shares, std::string_view prior,
                       Doubles statistics, double level) {
  return ask_mixtures(n, horizon, shares, prior, statistics, 1, 1,
                      [=](Mixture mixture, double statistic, double* row) {
                        *row = mixture.largest_memory(statistic, level);
                      });
}

}  // namespace

void bind_inference(py::module_& module) {
  bind_options(module);
  module.def("analyse_steadily", bound_analyse_steadily);
  module.def("low_frequency_test", low_frequency_test);
  module.def("low_frequency_pvalues", ask_each<&LowFrequencyMixture::two_sided_pvalue>);
  module.def("low_frequency_cutoffs", ask_each<&LowFrequencyMixture::cutoff>);
  module.def("low_frequency_memory", ask_each<&LowFrequencyMixture::memory_quantile>);
  module.def("low_frequency_largest_memory", largest_memory);

  module.def("studentised_means", [](const Source& source, KernelTuple kernel, size_t workers) {
    Doubles statistics(source.count);
    double* output = statistics.mutable_data();
    without_gil([&] { studentised_means(source, kernel_options(kernel), workers, output); });
    return statistics;
  });
}

}  // namespace lmcore::binding
