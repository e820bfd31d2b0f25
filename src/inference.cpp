#include "analysis.hpp"
#include "binding.hpp"
#include "fracdiff.hpp"
#include "periodogram.hpp"

namespace lmcore::binding {
namespace {

// Local Whittle's settings, given values of d, MAC's m and limit on d, a kernel, and whether its
// estimate may be negative.
using RequestTuple =
    std::tuple<std::optional<std::tuple<size_t, double, double>>, std::optional<Doubles>, size_t,
               double, std::optional<KernelTuple>, bool>;

AnalysisOptions analysis_options(const RequestTuple& request, size_t count) {
  const auto& [whittle, given_d, mac_m, mac_d_limit, kernel, allow_negative] = request;
  AnalysisOptions options{{}, nullptr, mac_m, mac_d_limit, {}, allow_negative};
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

py::list bound_analyse(const Source& source, const std::vector<RequestTuple>& given, bool single,
                       size_t workers) {
  const size_t count = source.count;
  std::vector<AnalysisRequest> requests;
  py::list results;
  for (const RequestTuple& request : given) {
    Doubles mean(count), d(count), objective(count), variance(count), width(count), error(count);
    py::array_t<bool> at_bound(count);
    Statuses statuses(count);
    requests.push_back(
        {analysis_options(request, count),
         {mean.mutable_data(), d.mutable_data(), objective.mutable_data(), variance.mutable_data(),
          width.mutable_data(), error.mutable_data(), at_bound.mutable_data(), data_of(statuses)}});
    results.append(py::make_tuple(mean, d, objective, variance, width, error, at_bound, statuses));
  }
  without_gil([&] { analyse(source, requests, single, workers); });
  return results;
}

}  // namespace

void bind_statistics(py::module_& module) {
  module.def("periodogram", [](const Source& source, size_t m, bool single, size_t workers) {
    return per_series_rows(source.count, m, [&](double* output, Status* status) {
      periodogram(source, m, single, workers, output, status);
    });
  });
  module.def("autocovariance", [](const Source& source, size_t max_lag, size_t workers) {
    return per_series_rows(source.count, max_lag + 1, [&](double* output, Status* status) {
      autocovariance(source, max_lag, workers, output, status);
    });
  });
  module.def("fracdiff", [](const Source& source, Doubles d, size_t workers) {
    const bool one_per_series = d.ndim() > 0;
    if (one_per_series && size_t(d.size()) != source.count) {
      throw py::value_error("need one d for each series");
    }
    return per_series_rows(source.count, source.length, [&](double* output, Status* status) {
      fracdiff(source, d.data(), one_per_series, workers, output, status);
    });
  });
  module.def("analyse", bound_analyse);

  py::list names;
  for (const LagWindow& window : lag_windows()) names.append(window.name);
  module.attr("kernel_names") = py::tuple(names);
  module.def("kernel_weights", [](std::string_view name, Doubles x) {
    const LagWindow& window = lag_window(name);
    const size_t size = x.size();
    Doubles weights(size);
    for (size_t k = 0; k < size; k += kLanes) {
      store_within(weights.mutable_data(), k, size, window(load_within(x.data(), k, size)));
    }
    return weights;
  });
}

}  // namespace lmcore::binding
