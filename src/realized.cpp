#include "realized/realized.hpp"
#include "binding.hpp"

namespace lmcore::binding {
namespace {

using Thresholds = std::tuple<double, double, size_t, bool, bool>;

ThresholdOptions thresholds(Thresholds given) {
  return std::apply([](auto... fields) { return ThresholdOptions{fields...}; }, given);
}

}  // namespace

void bind_realized(py::module_& module) {
  module.attr("realized_columns") = tuple_of(kRealizedColumnNames);
  module.def("realized_equal_days", [](const Source& days, Thresholds options, size_t workers) {
    return per_series_rows(days.count, kRealizedColumns, [&](double* output, Status* status) {
      realized_measures(days, thresholds(options), workers, output, status);
    });
  });
  module.def("realized_days", [](Doubles returns, std::vector<size_t> starts, Thresholds options,
                                 size_t workers) {
    if (starts.empty() || starts.back() > size_t(returns.size()) ||
        !std::is_sorted(starts.begin(), starts.end())) {
      throw py::value_error("the days do not fit the returns");
    }
    return per_series_rows(
        starts.size() - 1, kRealizedColumns, [&](double* output, Status* status) {
          realized_measures(returns.data(), starts, thresholds(options), workers, output, status);
        });
  });
}

}  // namespace lmcore::binding
