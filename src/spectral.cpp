#include "binding.hpp"
#include "spectral/autocovariance.hpp"
#include "spectral/fracdiff.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore::binding {

void bind_spectral(py::module_& module) {
  module.attr("highest_filter_order") = kHighestFilterOrder;

  module.def("periodogram", [](const Source& source, size_t m, bool single, size_t workers) {
    return per_series_rows(source.count, m, [&](double* output, Status* status) {
      periodogram(source, m, single, workers, output, status);
    });
  });
  module.def("one_periodogram", [](const py::array& series, size_t m) -> py::object {
    const SourcePtr source = view_of(series);
    if (source->count != 1) throw py::value_error("need one series");
    Doubles ordinates(m);
    double* output = ordinates.mutable_data();
    Status status;
    without_gil([&] { periodogram(*source, m, true, 1, output, &status); });
    return status == Status::kOk ? py::object(ordinates) : py::none();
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
