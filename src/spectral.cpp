#include "kernel.hpp"
#include "spectral/autocovariance.hpp"
#include "spectral/fracdiff.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore::binding {

void bind_spectral(py::module_& module) {
  module.attr("highest_filter_order") = kHighestFilterOrder;

  module.def("periodogram_kernel", [](size_t m) {
    return Kernel([m](const Source& source, Columns& columns, bool single, size_t workers) {
      double* ordinates = columns.rows("ordinates", m);
      Status* status = columns.statuses();
      without_gil([&] { periodogram(source, m, single, workers, ordinates, status); });
      return is_sound(source, status);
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
}

}  // namespace lmcore::binding
