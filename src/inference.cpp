#include "binding.hpp"
#include "inference/low_frequency.hpp"
#include "inference/memory_and_variance.hpp"

namespace lmcore::binding {
namespace {

// Local Whittle's settings, given values of d, MAC's m and limit on d, a kernel, whether its
// estimate may be negative, the horizon of the low-frequency bands, a user's function (its
// address, its ordinates and its results), and a number of cosine transforms.
using RequestTuple =
    std::tuple<std::optional<std::tuple<size_t, double, double>>, std::optional<Doubles>, size_t,
               double, std::optional<KernelTuple>, bool, size_t,
               std::optional<std::tuple<std::uintptr_t, size_t, size_t>>, size_t>;

AnalysisOptions analysis_options(const RequestTuple& request, size_t count) {
  const auto& [whittle, given_d, mac_m, mac_d_limit, kernel, allow_negative, horizon, own,
               cosines] = request;
  AnalysisOptions options{{},      nullptr, mac_m,  mac_d_limit, {}, allow_negative,
                          horizon, {},      cosines};
  if (own) {
    const auto [address, m, columns] = *own;
    options.own = {reinterpret_cast<OwnStatistic::Function>(address), m, columns};
  }
  if (whittle) {
    const auto [m, lower, upper] = *whittle;
    options.whittle = {m, lower, upper};
  }
  if (given_d) {
    if (size_t(given_d->size()) != count) throw py::value_error("need one d for each series");
    options.given_d = given_d->data();
  }
  if (kernel) options.kernel = kernel_options(*kernel);
  return options;
}

size_t share_count(const AnalysisOptions& options, size_t n) {
  if (options.own) return options.own->columns;
  return std::max<size_t>(cosine_edges(options, n).size(), 1) - 1;
}

// Gives the mean, d, the objective, the variance, the bandwidth, the standard error and the shares.
py::cpp_function one_analysis(size_t n, const RequestTuple& request) {
  const AnalysisOptions options = analysis_options(request, 1);
  const double given_d = options.given_d ? *options.given_d : 0;
  return for_one_series(6 + share_count(options, n), [=](const Source& source, double* x) {
    if (source.length != n) throw std::invalid_argument("the analysis is for another length");
    bool at_bound;
    Status status;
    AnalysisRequest own{options, {x, x + 1, x + 2, x + 3, x + 4, x + 5, &at_bound, &status, x + 6}};
    if (options.given_d) own.options.given_d = &given_d;
    analyse(source, {own}, true, 1);
    return status == Status::kOk && !at_bound;
  });
}

py::list bound_analyse(const Source& source, const std::vector<RequestTuple>& given, bool single,
                       size_t workers, bool steady) {
  const size_t count = source.count;
  std::vector<AnalysisRequest> requests;
  py::list results;
  for (const RequestTuple& request : given) {
    Doubles mean(count), d(count), objective(count), variance(count), width(count), error(count);
    py::array_t<bool> at_bound(count);
    Statuses statuses(count);
    const AnalysisOptions options = analysis_options(request, count);
    Doubles shares = matrix(count, share_count(options, source.length));
    requests.push_back({options,
                        {mean.mutable_data(), d.mutable_data(), objective.mutable_data(),
                         variance.mutable_data(), width.mutable_data(), error.mutable_data(),
                         at_bound.mutable_data(), data_of(statuses), shares.mutable_data()}});
    results.append(
        py::make_tuple(mean, d, objective, variance, width, error, at_bound, statuses, shares));
  }
  without_gil([&] {
    steady ? analyse_steadily(source, requests, workers)
           : analyse(source, requests, single, workers);
  });
  return results;
}

// Gives `columns` results for each row of `shares`, which query(mixture, value, row) writes from
// that series' value. They are NaN for a series that failed.
template <class Query>
Doubles ask_mixtures(size_t n, size_t horizon, Doubles shares, Doubles values, size_t workers,
                     size_t columns, Query query) {
  const size_t count = values.size();
  if (size_t(shares.size()) != count * (low_frequency_edges(n, horizon).size() - 1)) {
    throw py::value_error("need the bands and one value for each series");
  }
  Doubles results = matrix(count, columns);
  double* rows = results.mutable_data();
  without_gil([&] {
    std::fill_n(rows, count * columns, kNaN);
    for_each_mixture(n, horizon, shares.data(), count, workers,
                     [&](LowFrequencyMixture& mixture, size_t k) {
                       query(mixture, values.data()[k], rows + k * columns);
                     });
  });
  return results;
}

using Mixture = const LowFrequencyMixture&;

template <auto Member>
Doubles ask_each(size_t n, size_t horizon, Doubles shares, Doubles values, size_t workers) {
  return ask_mixtures(
      n, horizon, shares, values, workers, 1,
      [](Mixture mixture, double value, double* row) { *row = (mixture.*Member)(value); });
}

// The distances of the means from the null are in units of the root of the bands' sum. Gives the
// standard error in those units, the two-sided p-value and the median of d.
Doubles low_frequency_test(size_t n, size_t horizon, Doubles shares, Doubles distances,
                           size_t workers) {
  return ask_mixtures(n, horizon, shares, distances, workers, 3,
                      [](Mixture mixture, double distance, double* row) {
                        row[0] = mixture.standard_error();
                        row[1] = mixture.two_sided_pvalue(distance / row[0]);
                        row[2] = mixture.memory_quantile(0.5);
                      });
}

Doubles largest_memory(size_t n, size_t horizon, Doubles shares, Doubles statistics, double level) {
  return ask_mixtures(n, horizon, shares, statistics, 1, 1,
                      [=](Mixture mixture, double statistic, double* row) {
                        *row = mixture.largest_memory(statistic, level);
                      });
}

}  // namespace

void bind_inference(py::module_& module) {
  module.def("analyse", bound_analyse);
  module.def("one_analysis", one_analysis);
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
