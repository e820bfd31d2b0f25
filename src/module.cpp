// One extension module per instruction set. Separate shared objects cannot end up sharing an inline
// function that was compiled for a newer CPU.
#include "kernel.hpp"
#include "runtime/cache.hpp"
#include "runtime/processor.hpp"

namespace {

using lmcore::Status;

const lmcore::Names<Status> kStatuses = {{"ok", Status::kOk},
                                         {"not-finite", Status::kNotFinite},
                                         {"constant", Status::kConstant},
                                         {"no-power", Status::kNoPower},
                                         {"negative-variance", Status::kNegativeVariance},
                                         {"zero-variance", Status::kZeroVariance},
                                         {"out-of-range", Status::kOutOfRange},
                                         {"no-memory-estimate", Status::kNoMemoryEstimate},
                                         {"collinear", Status::kCollinear},
                                         {"no-forecast", Status::kNoForecast},
                                         {"too-short", Status::kTooShort},
                                         {"constant-squares", Status::kConstantSquares},
                                         {"negative-loss", Status::kNegativeLoss}};

}  // namespace

PYBIND11_MODULE(LMCORE_MODULE, module) {
  using namespace lmcore::binding;
  module.attr("lanes") = lmcore::kLanes;
  module.attr("version") = LMCORE_VERSION;
  module.attr("compiler") = LMCORE_COMPILER;
  module.def("cpu_instruction_sets", lmcore::cpu_instruction_sets);
  module.def("cached_bytes", lmcore::cached_bytes);
  module.attr("statuses") = codes_of(kStatuses);
  bind_series(module);
  bind_kernel(module);
  bind_spectral(module);
  bind_simulate(module);
  bind_variance(module);
  bind_distributions(module);
  bind_estimators(module);
  bind_inference(module);
  bind_diagnostics(module);
  bind_comparison(module);
  bind_hurst(module);
  bind_multivariate(module);
  bind_forecast(module);
  bind_realized(module);
  bind_capi(module);
}
