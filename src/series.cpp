#include "binding.hpp"
#include "series/loss.hpp"
#include "series/pairs.hpp"

namespace lmcore::binding {

void bind_series(py::module_& module) {
  py::class_<Source, SourcePtr>(module, "Source", py::module_local())
      .def_readonly("count", &Source::count)
      .def_readonly("length", &Source::length);
  module.def("array_source", view_of, py::keep_alive<0, 1>());
  module.def("loss_differential", loss_differential, py::keep_alive<0, 2>(), py::keep_alive<0, 3>(),
             py::keep_alive<0, 4>());
  module.def("pair_of", pair_of, py::keep_alive<0, 1>(), py::keep_alive<0, 2>());
  // The caller keeps the arrays of these two alive.
  module.def("one_pair", [](const py::array& first, const py::array& second) {
    return pair_of(view_of(first), view_of(second));
  });
  module.def(
      "one_differential", [](std::string_view loss, const py::array& actual, const py::array& first,
                             const py::array& second, double rounding) {
        return loss_differential(loss, view_of(actual), view_of(first), view_of(second), rounding);
      });
  module.def("loss_values", [](std::string_view loss, Doubles actual, Doubles forecast) {
    const std::vector<py::ssize_t> shape(actual.shape(), actual.shape() + actual.ndim());
    if (!std::equal(shape.begin(), shape.end(), forecast.shape(),
                    forecast.shape() + forecast.ndim())) {
      throw py::value_error("forecasts and outcomes differ in shape");
    }
    Doubles output(shape);
    double* values = output.mutable_data();
    const size_t size = output.size();
    without_gil([&] { losses()(loss).values(actual.data(), forecast.data(), size, values); });
    return output;
  });
  module.def("collect", [](const Source& source, size_t workers) {
    Doubles output = matrix(source.count, source.length);
    double* values = output.mutable_data();
    without_gil([&] { collect(source, workers, values); });
    return output;
  });

  std::vector<std::string_view> names;
  for (const auto& [name, _] : losses().entries) names.push_back(name);
  module.attr("losses") = tuple_of(names);
}

}  // namespace lmcore::binding
