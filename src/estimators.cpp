#include "arma/exact_fit.hpp"
#include "estimators/contaminated_whittle.hpp"
#include "estimators/exact_whittle.hpp"
#include "estimators/lane_estimators.hpp"
#include "estimators/mean_estimate.hpp"
#include "estimators/parametric_whittle.hpp"
#include "estimators/trimmed_gph.hpp"
#include "kernel.hpp"

namespace lmcore::binding {
namespace {

const Names<Taper> kTapers = {{"none", Taper::kNone},
                              {"cosine", Taper::kCosine},
                              {"triangular", Taper::kTriangular},
                              {"kolmogorov", Taper::kKolmogorov},
                              {"hc", Taper::kHurvichChen},
                              {"shifted-hc", Taper::kShiftedHurvichChen}};
const Names<Level> kLevels = {
    {"none", Level::kNone}, {"mean", Level::kMean}, {"init", Level::kFirst}};
const Names<MeanMethod> kMeanMethods = {{"arithmetic", MeanMethod::kArithmetic},
                                        {"shimotsu", MeanMethod::kShimotsu},
                                        {"robinson", MeanMethod::kRobinson}};

const Names<Likelihood> kLikelihoods = {{"ml", Likelihood::kFull},
                                        {"reml", Likelihood::kRestricted},
                                        {"mpl", Likelihood::kModifiedProfile}};

using RegressionTuple = std::tuple<std::string, bool, bool>;

RegressionOptions regression_options(const RegressionTuple& given) {
  return {kLikelihoods(std::get<0>(given)), std::get<1>(given), std::get<2>(given)};
}

void bind_constants(py::module_& module) {
  module.attr("tapers") = codes_of(kTapers);
  module.attr("tapers").attr("pop")("shifted-hc");  // not a choice for users
  module.attr("most_modes") = kMostModes;
  module.attr("levels") = codes_of(kLevels);
  module.attr("mean_methods") = codes_of(kMeanMethods);
  module.attr("widest_bound") = kWidestBound;
  module.attr("highest_degree") = kHighestDegree;
  module.attr("most_iterations") = kMostIterations;
  module.attr("lpwn_noise_range") = Pair{kLpwnNoise.lower, kLpwnNoise.upper};
  module.attr("hou_perron_weight_range") = Pair{kHouPerronWeight.lower, kHouPerronWeight.upper};
}

void bind_methods(py::module_& module) {
  py::class_<Method>(module, "Method", py::module_local());
  module.def("gph_method", gph_method);
  module.def("trimmed_gph_method", trimmed_gph_method);
  module.def("local_whittle_method", [](size_t n, Bandwidths m, Pair bounds, std::string taper) {
    return local_whittle_method(n, m, interval(bounds), kTapers(taper));
  });
  module.def("polynomial_whittle_method", [](size_t n, Bandwidths m, Pair bounds, size_t order) {
    return polynomial_whittle_method(n, m, interval(bounds), order);
  });
  module.def("adaptive_whittle_method", [](size_t n, std::vector<Orders> given, Pair bounds) {
    std::vector<AdaptiveStep> steps;
    for (const auto& [m, order, tolerance] : given) steps.push_back({m, order, tolerance});
    return adaptive_whittle_method(n, steps, interval(bounds));
  });
  module.def("lpwn_method", [](size_t n, Bandwidths m, Pair bounds, size_t short_order,
                               size_t noise_order, size_t iterations) {
    return lpwn_method(n, m, interval(bounds), short_order, noise_order, iterations);
  });
  module.def("hou_perron_method",
             [](size_t n, Bandwidths m, Pair bounds, bool noise, size_t iterations) {
               return hou_perron_method(n, m, interval(bounds), noise, iterations);
             });
  module.def("exact_whittle_method", [](size_t n, Bandwidths m, Pair bounds, std::string level) {
    return exact_whittle_method(n, m, interval(bounds), kLevels(level));
  });
  module.def("two_step_method", [](size_t n, Bandwidths m, Pair bounds, size_t trend) {
    return two_step_method(n, m, interval(bounds), trend);
  });
  module.def("parametric_whittle_method", [](size_t n, Pair bounds, Orders orders, double margin) {
    return parametric_whittle_method(n, interval(bounds), order_range(orders), margin);
  });
  module.def("arfima_method", [](size_t n, Orders p, Orders q, Pair bounds, Doubles fixed_d,
                                 bool demean, bool residuals, size_t iterations, double margin,
                                 std::optional<RegressionTuple> exact, Regressors regressors) {
    const ArfimaOptions options{order_range(p),     order_range(q), interval(bounds),
                                to_vector(fixed_d), demean,         residuals,
                                iterations,         margin};
    return exact ? exact_arfima_method(n, options, regression_options(*exact), regressors)
                 : arfima_method(n, options);
  });
  module.def("arfima_forecast_task",
             [](size_t n, size_t ahead, size_t p, size_t q, Doubles parameters,
                RegressionTuple exact, Regressors regressors) {
               return arfima_forecast_task(n, ahead, p, q, to_vector(parameters),
                                           regression_options(exact), regressors);
             });
  // For the tests against reference values: the log-likelihood and the constant.
  module.def("arfima_loglike", [](Doubles x, double d, std::vector<double> ar,
                                  std::vector<double> ma, RegressionTuple exact) {
    ArfimaRegression regression(x.size(), 0, ma.size(), regression_options(exact));
    regression.load(centre(x.data(), x.size()), {});
    const auto found = regression.summarise({d, ar, ma}, nullptr);
    return Pair{found.loglike, found.beta.at(0)};
  });
}

// It gives a row for each series and bandwidth, the bandwidth running fastest.
Kernel estimator_kernel(const Method& method) {
  return Kernel([method](const Source& source, Columns& columns, bool single, size_t workers) {
    columns.repeat(method.bandwidths.size());
    const EstimateTable table{columns.table({"d", "se", "objective"}, "details", method.details),
                              method.details,
                              columns.flags("at_bound"),
                              columns.flags("converged"),
                              columns.statuses(),
                              columns.numbers("rival_d")};
    without_gil([&] { estimate(source, method, single, workers, table); });
    return is_sound(source, table.status) && *table.converged && !*table.at_bound &&
           std::isnan(*table.rivals);
  });
}

// `d` is one number for all the series, or an array with one for each.
Kernel mean_kernel(std::string name, Doubles d) {
  return Kernel([method = kMeanMethods(name), each = d.ndim() > 0, d = to_vector(d)](
                    const Source& source, Columns& columns, bool single, size_t workers) {
    if (each && d.size() != source.count) throw py::value_error("need one d for each series");
    const bool repeats = !each && method != MeanMethod::kRobinson && source.count > 1;
    const std::vector<double> repeated(repeats ? source.count : 0, repeats ? d[0] : 0);
    double* means = columns.numbers("mean");
    Status* status = columns.statuses();
    without_gil([&] {
      estimate_mean(source, method, (repeats ? repeated : d).data(), each, single, workers, means,
                    status);
    });
    return is_sound(source, status);
  });
}

py::tuple evaluate(SeriesObjective& objective, Doubles points, bool with_gradient) {
  const size_t size = objective.parameters, count = points.size() / size;
  Doubles values(count), gradients = matrix(with_gradient ? count : 0, size);
  double *value = values.mutable_data(), *gradient = gradients.mutable_data();
  without_gil([&] {
    for (size_t k = 0; k < count; ++k) {
      value[k] = objective(points.data() + k * size, with_gradient ? gradient + k * size : nullptr);
    }
  });
  return py::make_tuple(values, gradients);
}

}  // namespace

void bind_estimators(py::module_& module) {
  bind_constants(module);
  bind_methods(module);
  module.def("estimator_kernel", estimator_kernel);
  module.def("mean_kernel", mean_kernel);
  module.def("whittle_standard_error", [](size_t m, size_t short_order, int noise_order, double d) {
    const SpectralTerms terms{short_order, false, noise_order >= 0,
                              size_t(std::max(noise_order, 0))};
    return whittle_standard_error(m, terms, d);
  });
  py::class_<SeriesObjective>(module, "SeriesObjective", py::module_local())
      .def(py::init([](const Source& source, const Method& method) {
        return without_gil([&] { return std::make_unique<SeriesObjective>(source, method); });
      }))
      .def_property_readonly("status",
                             [](const SeriesObjective& self) { return int(self.status()); })
      .def("__call__", evaluate);
}

}  // namespace lmcore::binding
