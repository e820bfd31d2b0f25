#include "binding.hpp"
#include "variance/lag_window.hpp"

namespace lmcore::binding {

void bind_variance(py::module_& module) {
  module.attr("bandwidth_rules") = codes_of(kBandwidthRules);
  py::list names;
  for (const LagWindow& window : lag_windows()) names.append(window.name);
  module.attr("kernel_names") = py::tuple(names);
  module.def("kernel_weights", [](std::string_view name, Doubles x) {
    const LagWindow& window = lag_window(name);
    const size_t size = x.size();
    Doubles weights(size);
    for (size_t k = 0; k < size; k += kLanes) {
      store_within(weights.mutable_data(), k, size, window(load_within(x.data(), k, size)));
    }
    return weights;
  });
}

}  // namespace lmcore::binding
