#include "diagnostics/breaks.hpp"
#include "diagnostics/heteroskedasticity.hpp"
#include "diagnostics/lm_tests.hpp"
#include "diagnostics/prewhitening.hpp"
#include "diagnostics/qu_test.hpp"
#include "diagnostics/time_varying.hpp"
#include "diagnostics/wild_bootstrap.hpp"
#include "kernel.hpp"

namespace lmcore::binding {
namespace {

using Null = std::pair<double, bool>;
using ArfimaModel = std::tuple<Orders, Orders, Pair>;

NullHypothesis hypothesis(Null null) { return {null.first, null.second}; }

ArfimaOptions arfima_options(const ArfimaModel& model) {
  const auto& [p, q, bounds] = model;
  return {order_range(p), order_range(q), interval(bounds), {}, true, true, kMostIterations};
}

void bind_lm_tests(py::module_& module) {
  const auto with_order = [&](const char* name, Task (*make)(size_t, NullHypothesis, size_t)) {
    module.def(name,
               [make](size_t n, Null null, size_t p) { return make(n, hypothesis(null), p); });
  };
  with_order("tanaka_task", tanaka_task);
  with_order("breitung_hassler_task", breitung_hassler_task);
  with_order("augmented_lm_task", augmented_lm_task);
  module.def("robust_lm_task", [](size_t n, Null null, size_t skipped, KernelTuple kernel) {
    return robust_lm_task(n, hypothesis(null), skipped, kernel_options(kernel));
  });
  module.def("hcl_task", [](size_t n, Null null, size_t k, size_t lags) {
    return hcl_task(n, hypothesis(null), k, lags);
  });
  module.def("wild_bootstrap_task", [](size_t n, Null null, Orders p, Orders q, size_t draws,
                                       std::uint64_t key) {
    return wild_bootstrap_task(n, hypothesis(null), {order_range(p), order_range(q), draws, key});
  });
}

const Names<BreakOptions::Choice> kBreakChoices = {{"given", BreakOptions::kMost},
                                                   {"bic", BreakOptions::kBic},
                                                   {"sequential", BreakOptions::kSequential}};
const Names<SmoothingKernel> kSmoothingKernels = {{"flat", SmoothingKernel::kFlat},
                                                  {"epanechnikov", SmoothingKernel::kEpanechnikov},
                                                  {"gaussian", SmoothingKernel::kGaussian}};

void bind_other_tasks(py::module_& module) {
  module.def("qu_limit_task", qu_limit_task);
  module.def("sup_f_limit_task", sup_f_limit_task);
  module.def("differenced_task", differenced_task);
  module.def("arch_task", arch_task);
  module.def("short_memory_task", [](size_t n, ArfimaModel model) {
    return short_memory_task(n, arfima_options(model));
  });
  module.def("rescaled_residual_task",
             [](size_t n, ArfimaModel model, size_t min_size, std::vector<double> critical) {
               return rescaled_residual_task(n, arfima_options(model), min_size, critical);
             });
  module.def("breaks_task", [](size_t n, size_t min_size, size_t most, std::string choice,
                               std::vector<double> critical) {
    return breaks_task(n, {min_size, most, kBreakChoices(choice), critical});
  });
  module.def("time_varying_task", [](size_t n, std::string kernel, double bandwidth) {
    return time_varying_task(n, kSmoothingKernels(kernel), bandwidth);
  });
  module.def("time_varying_residual_task", [](size_t n, std::string kernel, double bandwidth,
                                              bool attractor) {
    return time_varying_residual_task(n, kSmoothingKernels(kernel), bandwidth, attractor);
  });
  module.def("variance_profile_task", [](size_t n, bool demean, KernelTuple kernel, bool profile) {
    return variance_profile_task(n, demean, kernel_options(kernel), profile);
  });
}

}  // namespace

void bind_diagnostics(py::module_& module) {
  py::class_<Task>(module, "Task", py::module_local()).def_readonly("columns", &Task::columns);
  module.attr("smoothing_kernels") = codes_of(kSmoothingKernels);
  module.attr("profile_columns") = tuple_of(kProfileColumns);
  module.attr("bootstrap_columns") = tuple_of(kBootstrapColumns);
  bind_lm_tests(module);
  bind_other_tasks(module);
  module.def("task_source", task_source, py::keep_alive<0, 1>());
  module.def("run_task", [](const Source& source, const Task& task, size_t workers) {
    return per_series_rows(source.count, task.columns, [&](double* output, Status* status) {
      run_task(source, task, workers, output, status);
    });
  });
  module.def("qu_kernel", [](size_t m, size_t first, Pair bounds) {
    return Kernel([=](const Source& source, Columns& columns, bool single, size_t workers) {
      double* rows = columns.table({"statistic", "d"});
      Status* status = columns.statuses();
      without_gil(
          [&] { qu_test(source, m, first, interval(bounds), single, workers, rows, status); });
      return is_sound(source, status);
    });
  });
}

}  // namespace lmcore::binding
