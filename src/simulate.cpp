#include "binding.hpp"
#include "simulate/arfima_filter.hpp"
#include "simulate/circulant.hpp"
#include "simulate/fast_normals.hpp"
#include "simulate/forecast_pairs.hpp"
#include "simulate/philox.hpp"
#include "simulate/processes.hpp"
#include "simulate/seed.hpp"

namespace lmcore::binding {
namespace {

Noise noise(bool gaussian) { return gaussian ? Noise::kFractionalGaussian : Noise::kFractional; }

using PairTuple = std::tuple<std::array<SourcePtr, 3>, std::array<double, 3>, std::array<double, 3>,
                             SourcePtr, bool>;

ForecastPairs forecast_pairs(const PairTuple& given) {
  const auto& [own, loadings, means, common, volatility] = given;
  ForecastPairs pairs{{}, common, volatility};
  for (size_t k = 0; k < 3; ++k) pairs.series[k] = {own[k], loadings[k], means[k]};
  return pairs;
}

const Names<Spurious> kSpurious = {{"random-walk-shifts", Spurious::kRandomWalkShifts},
                                   {"stationary-shifts", Spurious::kStationaryShifts},
                                   {"markov-mean", Spurious::kMarkovMean},
                                   {"markov-garch", Spurious::kMarkovGarch}};

}  // namespace

void bind_simulate(py::module_& module) {
  using Key = std::uint64_t;
  module.def("student_source", [](Key key, Key first, size_t count, size_t length, double df) {
    return student_source({key, first, count}, length, df);
  });
  module.def("shared_student_source",
             [](Key key, Key first, size_t count, size_t length, double df, Key scale_key) {
               return shared_student_source({key, first, count}, length, df, scale_key);
             });
  module.def("key_of_seed", key_of_seed);
  module.def("fast_normal_source", [](Key key, Key first, size_t count, size_t length) {
    return fast_normal_source({key, first, count}, length);
  });
  module.def("gaussian_source", [](Key key, Key first, size_t count, size_t length, bool fgn,
                                   double d) {
    return without_gil([&] { return gaussian_source({key, first, count}, length, noise(fgn), d); });
  });
  module.def(
      "filtered_source",
      [](SourcePtr innovations, double d, std::vector<double> ar, std::vector<double> ma,
         double sigma, bool stationary, size_t burn_in, bool fast) {
        return without_gil([&] {
          return filtered_source(innovations, {d, ar, ma, sigma, stationary, burn_in, fast});
        });
      },
      py::keep_alive<0, 1>(), py::arg("innovations"), py::arg("d"), py::arg("ar"), py::arg("ma"),
      py::arg("sigma"), py::arg("stationary"), py::arg("burn_in"), py::arg("fast") = false);
  module.def("noise_autocovariances", [](bool fgn, double d, size_t lags) {
    Doubles output(lags);
    double* values = output.mutable_data();
    without_gil([&] { noise_autocovariances(noise(fgn), d, lags, values); });
    return output;
  });
  module.def(
      "switching_arma_source",
      [](SourcePtr z, Doubles ar, Doubles ma, Doubles sigma) {
        return switching_arma_source(z, to_vector(ar), to_vector(ma), to_vector(sigma));
      },
      py::keep_alive<0, 1>());
  module.def("random_coefficient_source", random_coefficient_source);
  module.def("volatility_source", volatility_source);
  module.attr("spurious_kinds") = codes_of(kSpurious);
  module.def("spurious_source", [](std::string kind, std::array<SourcePtr, 3> inputs,
                                   double threshold, size_t burn_in) {
    return spurious_source(kSpurious(kind), inputs[0], inputs[1], inputs[2], threshold, burn_in);
  });
  module.def("trend_source", [](SourcePtr z, Doubles trend, double sigma) {
    return trend_source(z, to_vector(trend), sigma);
  });
  module.def("forecast_pair_source",
             [](PairTuple pairs) { return forecast_pair_source(forecast_pairs(pairs)); });
  module.def("loss_pair_source", [](PairTuple pairs, std::string loss, double factor) {
    return loss_pair_source(forecast_pairs(pairs), loss, factor);
  });
  module.def("shifted_differential_source",
             [](PairTuple pairs, std::string loss, double centre, double deviations) {
               return shifted_differential_source(forecast_pairs(pairs), loss, centre, deviations);
             });
  // For the generator's known-answer test.
  module.def("philox", [](Key key, std::array<std::uint32_t, 4> words) {
    Words counters;
    for (size_t k = 0; k < 4; ++k) counters[k] = Bits{} + words[k];
    const Words result = Philox(key)(counters);
    for (size_t k = 0; k < 4; ++k) words[k] = std::uint32_t(result[k][kLanes - 1]);
    return words;
  });
}

}  // namespace lmcore::binding
