// What the binding files share. A binding makes views, releases the GIL and calls one kernel.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "runtime/names.hpp"
#include "runtime/parallel.hpp"
#include "runtime/status.hpp"
#include "series/array_source.hpp"
#include "settings.hpp"

extern "C" void lmcore_take_gil(PyThreadState* state);  // gil.c

namespace lmcore::binding {

namespace py = pybind11;

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

// Lets go of the GIL while it lives.
class Released {
 public:
  Released() : state_(PyEval_SaveThread()) {}
  ~Released() { lmcore_take_gil(state_); }
  Released(const Released&) = delete;
  Released& operator=(const Released&) = delete;

  void check_signals() {
    lmcore_take_gil(state_);
    const auto release = [](PyThreadState*) { PyEval_SaveThread(); };
    const std::unique_ptr<PyThreadState, decltype(release)> held(state_, release);
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  }

 private:
  PyThreadState* state_;
};

// Runs a kernel without the GIL, and lets signal handlers (Ctrl-C) stop it.
template <class Kernel>
auto without_gil(Kernel kernel) {
  Released released;
  const InterruptScope interrupts([&] { released.check_signals(); });
  return kernel();
}

inline Doubles matrix(size_t rows, size_t columns) {
  return Doubles({py::ssize_t(rows), py::ssize_t(columns)});
}

inline std::vector<double> to_vector(const Doubles& array) {
  return {array.data(), array.data() + array.size()};
}

using Statuses = py::array_t<std::uint8_t>;

inline Status* data_of(Statuses& statuses) {
  return reinterpret_cast<Status*>(statuses.mutable_data());
}

// Calls kernel(output, status) for `columns` results per series.
template <class Kernel>
py::tuple per_series_rows(size_t count, size_t columns, Kernel kernel) {
  Doubles output = matrix(count, columns);
  Statuses statuses(count);
  double* values = output.mutable_data();
  Status* status = data_of(statuses);
  without_gil([&] { kernel(values, status); });
  return py::make_tuple(output, statuses);
}

inline SourcePtr view_of(const py::array& array) {
  return array_source({static_cast<const char*>(array.data()),
                       array.dtype().kind(),
                       size_t(array.itemsize()),
                       {array.shape(), array.shape() + array.ndim()},
                       {array.strides(), array.strides() + array.ndim()}});
}

// A dict from each name to the number that stands for it in results.
template <class Choice>
py::dict codes_of(const Names<Choice>& names) {
  py::dict codes;
  for (const auto& [name, choice] : names.entries) codes[py::cast(name)] = int(choice);
  return codes;
}

template <class Sequence>
py::tuple tuple_of(const Sequence& items) {
  return py::tuple(py::cast(items));
}

void bind_series(py::module_& module);
void bind_spectral(py::module_& module);
void bind_simulate(py::module_& module);
void bind_variance(py::module_& module);
void bind_distributions(py::module_& module);
void bind_estimators(py::module_& module);
void bind_inference(py::module_& module);
void bind_diagnostics(py::module_& module);
void bind_comparison(py::module_& module);
void bind_hurst(py::module_& module);
void bind_multivariate(py::module_& module);
void bind_forecast(py::module_& module);
void bind_realized(py::module_& module);
void bind_capi(py::module_& module);

}  // namespace lmcore::binding
