#include "binding.hpp"
#include "forecast/arfima_forecaster.hpp"
#include "forecast/ets.hpp"
#include "forecast/flat_model.hpp"
#include "forecast/har.hpp"
#include "forecast/linear_models.hpp"

namespace lmcore::binding {
namespace {

LinearSettings linear_settings(bool in_lanes, size_t shortest, const std::vector<Orders>& orders,
                               std::vector<Method> methods) {
  LinearSettings settings{in_lanes, shortest, {}, std::move(methods)};
  for (const Orders& range : orders) settings.orders.push_back(order_range(range));
  return settings;
}

const Names<Transform> kTransforms = {{"none", Transform::kNone},
                                      {"log-monthly", Transform::kLogMonthly},
                                      {"log1p-monthly", Transform::kLog1pMonthly},
                                      {"negative-monthly", Transform::kNegativeMonthly},
                                      {"log-implied", Transform::kLogImplied},
                                      {"root-times-series", Transform::kRootTimesSeries}};
const Names<Trend> kTrends = {
    {"none", Trend::kNone}, {"additive", Trend::kAdditive}, {"damped", Trend::kDamped}};

void bind_models(py::module_& module) {
  py::class_<ForecastModel>(module, "ForecastModel", py::module_local());
  module.def("flat_model", flat_model);
  module.def("fractional_model", [](double d, bool in_lanes, size_t shortest,
                                    std::vector<Orders> orders, std::vector<Method> methods) {
    return fractional_model(d, linear_settings(in_lanes, shortest, orders, std::move(methods)));
  });
  module.def("autoregressive_model",
             [](bool in_lanes, size_t shortest, std::vector<Orders> orders) {
               return autoregressive_model(linear_settings(in_lanes, shortest, orders, {}));
             });
  module.def("arfima_model", [](Orders p, Orders q, Pair bounds, double margin) {
    return arfima_model({order_range(p),
                         order_range(q),
                         interval(bounds),
                         {},
                         true,
                         false,
                         kMostIterations,
                         margin});
  });
  module.def("har_model", [](std::vector<std::tuple<size_t, size_t, std::string>> terms,
                             bool direct, std::string target, size_t most_pairs) {
    HarOptions options{{}, direct, kTransforms(target), most_pairs};
    for (const auto& [row, span, name] : terms) {
      options.terms.push_back({row, span, kTransforms(name)});
    }
    return har_model(options);
  });
  module.def("ets_model", [](bool additive, bool multiplicative, std::vector<std::string> trends,
                             std::array<double, kEtsParameters> fixed) {
    EtsOptions options{additive, multiplicative, {}, fixed};
    for (const std::string& trend : trends) options.trends.push_back(kTrends(trend));
    return ets_model(options);
  });
}

py::tuple bound_forecast(std::vector<SourcePtr> data, const ForecastModel& model,
                         std::array<size_t, 3> origins, Horizons horizons,
                         std::optional<Doubles> parameters, size_t workers) {
  const size_t rows = data.at(0)->count * origins[1];
  if (parameters && size_t(parameters->size()) != rows * model.parameters) {
    throw py::value_error("the parameters do not fit the model");
  }
  Doubles means = matrix(rows, horizons.size());
  Doubles errors = matrix(parameters ? rows : 0, horizons.size());
  Statuses statuses(means.size());
  const ForecastTable table{means.mutable_data(), parameters ? errors.mutable_data() : nullptr,
                            data_of(statuses)};
  without_gil([&] {
    forecast(data, model, {origins[0], origins[1], origins[2]}, horizons,
             parameters ? parameters->data() : nullptr, workers, table);
  });
  return py::make_tuple(means, errors, statuses);
}

}  // namespace

void bind_forecast(py::module_& module) {
  module.attr("month") = int(kMonth);
  module.attr("ets_trends") = codes_of(kTrends);
  module.attr("ets_parameters") = tuple_of(kEtsParameterNames);
  bind_models(module);
  module.def("forecast", bound_forecast);
  module.def("fit_models", [](std::vector<SourcePtr> data, const ForecastModel& model,
                              size_t horizon, size_t workers) {
    return per_series_rows(data.at(0)->count, model.parameters,
                           [&](double* output, Status* status) {
                             fit_models(data, model, horizon, workers, output, status);
                           });
  });
}

}  // namespace lmcore::binding
