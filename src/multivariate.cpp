#include "binding.hpp"
#include "multivariate/fourier.hpp"
#include "multivariate/system_whittle.hpp"
#include "multivariate/varma.hpp"

namespace lmcore::binding {

void bind_multivariate(py::module_& module) {
  module.def("fourier_task", fourier_task);
  module.def("system_whittle", [](const Source& source, size_t series, size_t m, Pair bounds,
                                  bool joint, size_t first, size_t workers) {
    const SystemOptions options{series, m, interval(bounds), joint, first};
    return per_series_rows(source.count / series, options.columns(),
                           [&](double* output, Status* status) {
                             system_whittle(source, options, workers, output, status);
                           });
  });
  module.def("varma_filter", [](Doubles systems, Doubles ar, Doubles ma, size_t workers) {
    if (systems.ndim() != 3) throw py::value_error("need systems, series and times");
    const size_t count = systems.shape(0), n = systems.shape(2);
    const Varma filter{size_t(systems.shape(1)), to_vector(ar), to_vector(ma)};
    double* values = systems.mutable_data();
    without_gil([&] { varma_filter(filter, count, n, workers, values); });
    return systems;
  });
}

}  // namespace lmcore::binding
