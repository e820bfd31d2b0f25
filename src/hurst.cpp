#include "binding.hpp"
#include "hurst/fgn_whittle.hpp"
#include "hurst/partial_sum_tests.hpp"
#include "hurst/scaling.hpp"

namespace lmcore::binding {
namespace {

const Names<Scaling> kScalings = {{"dfa", Scaling::kDetrended},
                                  {"rs", Scaling::kRescaledRange},
                                  {"wavelet", Scaling::kWavelet},
                                  {"aggregated-variance", Scaling::kAggregatedVariance}};
const Names<PartialSumTest> kPartialSumTests = {{"kpss", PartialSumTest::kKpss},
                                                {"lo", PartialSumTest::kLo},
                                                {"vs", PartialSumTest::kRescaledVariance}};
const Names<LagRule> kLagRules = {
    {"given", LagRule::kGiven}, {"andrews", LagRule::kAndrews}, {"hobijn", LagRule::kHobijn}};

}  // namespace

void bind_hurst(py::module_& module) {
  module.attr("highest_detrending") = kHighestDetrending;
  module.attr("hurst_range") = Pair{kHurstRange.lower, kHurstRange.upper};
  module.def("fgn_whittle_task", fgn_whittle_task);
  module.def("partial_sum_task",
             [](size_t n, std::string test, bool trend, std::string rule, size_t lags) {
               return partial_sum_task(n, kPartialSumTests(test), trend, kLagRules(rule), lags);
             });
  module.def("scaling_points", [](const Source& source, std::string kind, std::vector<size_t> sizes,
                                  size_t order, bool both_ends, std::vector<double> filter,
                                  size_t workers) {
    const ScalingOptions options{kScalings(kind), sizes, order, both_ends, filter};
    return per_series_rows(source.count, sizes.size(), [&](double* output, Status* status) {
      scaling_points(source, options, workers, output, status);
    });
  });
}

}  // namespace lmcore::binding
