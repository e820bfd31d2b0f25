// One extension module per instruction set. Separate shared objects cannot end up sharing an inline
// function that was compiled for a newer CPU.
#include "binding.hpp"
#include "cache.hpp"

namespace {

// Slowest first.
std::vector<std::string> cpu_instruction_sets() {
  std::vector<std::string> sets = {"baseline"};
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return sets;
  sets.push_back("avx2");
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    sets.push_back("avx512");
  }
#endif
  return sets;
}

}  // namespace

PYBIND11_MODULE(LMCORE_MODULE, module) {
  module.attr("lanes") = lmcore::kLanes;
  module.attr("version") = LMCORE_VERSION;
  module.attr("compiler") = LMCORE_COMPILER;
  module.def("cpu_instruction_sets", cpu_instruction_sets);
  module.def("cached_bytes", lmcore::cached_bytes);
  lmcore::binding::bind_sources(module);
  lmcore::binding::bind_statistics(module);
  lmcore::binding::bind_distributions(module);
  lmcore::binding::bind_estimators(module);
  lmcore::binding::bind_forecasts(module);
  lmcore::binding::bind_diagnostics(module);
  lmcore::binding::bind_c_api(module);
}
