// The table of lmcore_api.h: status codes in place of exceptions, around cpp/capi/workspace.hpp.
#include <atomic>

#include "binding.hpp"
#include "capi/workspace.hpp"
#include "distributions/tail_table.hpp"
#include "lmcore_api.h"

struct lmcore_workspace {
  explicit lmcore_workspace(size_t n) : kernels(n) {}

  lmcore::Workspace kernels;
  std::atomic<bool> busy{false};
};

struct lmcore_fixed_b {
  std::vector<double> logits, log_scales;
  lmcore::TailTable table;
};

namespace lmcore::binding {
namespace {

constexpr double kTabulatedMemory = 0.499;

template <class Call>
int status_of(Call call) noexcept {
  try {
    return int(call());
  } catch (const std::bad_alloc&) {
    return LMCORE_NO_MEMORY;
  } catch (const std::exception&) {
    return LMCORE_BAD_ARGUMENT;
  }
}

template <class Call>
int with(lmcore_workspace* workspace, Call call) noexcept {
  if (!workspace) return LMCORE_BAD_ARGUMENT;
  if (workspace->busy.exchange(true, std::memory_order_acquire)) return LMCORE_BUSY;
  const int status = status_of([&] { return call(workspace->kernels); });
  workspace->busy.store(false, std::memory_order_release);
  return status;
}

const char* status_text(int status) {
  static constexpr const char* texts[] = {
      "another thread is using the workspace",
      "there is not enough memory",
      "an argument is out of range",
      "success",
      "a value is not finite",
      "a series is constant",
      "a series has no variation at the frequencies used",
      "a variance estimate is negative",
      "a variance estimate is zero",
      "a result is outside the range of double precision",
      "a value of d is missing or out of range",
  };
  const bool known = status >= LMCORE_BUSY && status <= LMCORE_NO_MEMORY_ESTIMATE;
  return known ? texts[status - LMCORE_BUSY] : "unknown status";
}

int new_fixed_b(int kernel, double b, size_t n, lmcore_fixed_b** result) {
  if (!result) return LMCORE_BAD_ARGUMENT;
  *result = nullptr;
  return status_of([&] {
    const py::gil_scoped_acquire gil;
    using Axis = std::pair<double, double>;
    const auto [rows, columns, logits, log_scales] =
        py::module_::import("lmcore._distributions.fixed_b.distribution")
            .attr("whole_table")(lag_window_of(kernel).name, b, n, kTabulatedMemory)
            .cast<std::tuple<Axis, Axis, Doubles, Doubles>>();
    auto owned = std::make_unique<lmcore_fixed_b>();
    owned->logits = to_vector(logits), owned->log_scales = to_vector(log_scales);
    owned->table = {{rows.first, rows.second, size_t(logits.shape(0))},
                    {columns.first, columns.second, size_t(logits.shape(1))},
                    owned->logits.data(),
                    owned->log_scales.data()};
    *result = owned.release();
    return LMCORE_OK;
  });
}

int fixed_b_pvalues(const lmcore_fixed_b* table, const double* statistic, const double* d,
                    size_t count, int alternative, double* pvalue) {
  const bool has_arrays = count == 0 || (statistic && d && pvalue);
  if (!table || !has_arrays || alternative < LMCORE_LESS || alternative > LMCORE_GREATER) {
    return LMCORE_BAD_ARGUMENT;
  }
  return status_of([&] {
    int status = LMCORE_OK;
    for (size_t k = count; k-- > 0;) {
      const bool tabulated = std::abs(d[k]) <= kTabulatedMemory;
      pvalue[k] = tabulated ? std::abs(statistic[k]) : kNaN;
      if (std::isnan(pvalue[k])) status = tabulated ? LMCORE_NOT_FINITE : LMCORE_NO_MEMORY_ESTIMATE;
    }
    tail_probabilities(table->table, pvalue, d, count, 1, pvalue);
    for (size_t k = 0; k < count; ++k) pvalue[k] = sided(pvalue[k], statistic[k], alternative);
    return status;
  });
}

using Space = lmcore_workspace*;
using Input = const double*;

const lmcore_api kTable = {
    LMCORE_API_MAJOR,
    LMCORE_API_MINOR,
    [] { return int(kLanes); },
    status_text,
    [](size_t n, Space* result) -> int {
      if (!result) return LMCORE_BAD_ARGUMENT;
      *result = nullptr;
      return status_of([&] { return *result = new lmcore_workspace(n), LMCORE_OK; });
    },
    [](Space space) { delete space; },
    [](Space space, Input x, size_t count, size_t m, double* ordinates) {
      return with(space, [&](Workspace& own) { return own.periodogram(x, count, m, ordinates); });
    },
    [](Space space, Input x, size_t count, double d, double* output) {
      return with(space, [&](Workspace& own) { return own.fracdiff(x, count, d, output); });
    },
    [](Space space, Input x, size_t count, size_t m, double lower, double upper, double* d) {
      return with(
          space, [&](Workspace& own) { return own.local_whittle(x, count, m, {lower, upper}, d); });
    },
    [](Space space, Input x, int kind, size_t m, size_t order, size_t noise_order) {
      return with(space, [&](Workspace& own) {
        return own.load_objective(x, kind, m, order, noise_order);
      });
    },
    [](Space space, Input parameters, size_t size, double* value, double* gradient) {
      return with(value ? space : nullptr, [&](Workspace& own) {
        return *value = own.objective(parameters, size, gradient), LMCORE_OK;
      });
    },
    [](Space space, Input x, size_t count, int kernel, double bandwidth, int prewhiten,
       double* variance) {
      return with(space, [&](Workspace& own) {
        return own.hac_variance(x, count, kernel, bandwidth, prewhiten != 0, variance);
      });
    },
    [](Space space, Input x, size_t count, size_t m, Input d, double* variance) {
      return with(space,
                  [&](Workspace& own) { return own.mac_variance(x, count, m, d, variance); });
    },
    new_fixed_b,
    [](lmcore_fixed_b* table) { delete table; },
    fixed_b_pvalues,
    [](Space space, std::uint64_t key, std::uint64_t first, size_t count, int kind, double d,
       Input ar, size_t p, Input ma, size_t q, size_t burn_in, double* output) {
      return with(space, [&](Workspace& own) {
        return own.simulate({key, kind, d, ar, ma, p, q, burn_in}, first, count, output);
      });
    },
    [](Space space, Input x, size_t count, size_t horizon, double null_mean, int alternative,
       double* results) {
      return with(space, [&](Workspace& own) {
        return own.low_frequency_test(x, count, horizon, null_mean, alternative, results);
      });
    },
};

}  // namespace

void bind_capi(py::module_& module) {
  module.attr("c_api") = py::capsule(&kTable, "lmcore.c_api");
  module.attr("c_api_version") = py::make_tuple(LMCORE_API_MAJOR, LMCORE_API_MINOR);
}

}  // namespace lmcore::binding
