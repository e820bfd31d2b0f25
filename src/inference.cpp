#include "binding.hpp"
#include "inference/memory_and_variance.hpp"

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

void bind_inference(py::module_& module) {
  module.def("analyse", bound_analyse);

  module.def("studentised_means", [](const Source& source, KernelTuple kernel, size_t workers) {
    Doubles statistics(source.count);
    double* output = statistics.mutable_data();
    without_gil([&] { studentised_means(source, kernel_options(kernel), workers, output); });
    return statistics;
  });
}

}  // namespace lmcore::binding
