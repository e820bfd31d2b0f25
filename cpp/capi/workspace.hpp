// The kernels behind the C interface, called block by block on the caller's arrays. lmcore_api.h
// describes them. Bad arguments throw std::invalid_argument.
#pragma once

#include <optional>

#include "estimators/estimator.hpp"
#include "inference/low_frequency.hpp"
#include "inference/memory_and_variance.hpp"

namespace lmcore {

struct ArfimaProcess {
  std::uint64_t key;
  int kind;
  double d;
  const double *ar, *ma;
  size_t p, q, burn_in;
};

// The p-value for an lmcore_alternative, from the two-sided one.
inline double sided(double pvalue, double statistic, int alternative) {
  return !alternative ? pvalue : statistic * alternative < 0 ? 1 - pvalue / 2 : pvalue / 2;
}

// From an lmcore_kernel.
const LagWindow& lag_window_of(int kernel);

class Workspace {
 public:
  explicit Workspace(size_t n);

  Status periodogram(const double* x, size_t count, size_t m, double* ordinates);
  Status fracdiff(const double* x, size_t count, double d, double* output);
  Status local_whittle(const double* x, size_t count, size_t m, Interval bounds, double* d);
  Status load_objective(const double* x, int kind, size_t m, size_t order, size_t noise_order);
  double objective(const double* parameters, size_t size, double* gradient);
  Status hac_variance(const double* x, size_t count, int kernel, double bandwidth, bool prewhiten,
                      double* variance);
  Status mac_variance(const double* x, size_t count, size_t m, const double* d, double* variance);
  Status simulate(const ArfimaProcess& process, std::uint64_t first, size_t count, double* output);
  Status low_frequency_test(const double* x, size_t count, size_t horizon, double null_mean,
                            int alternative, double* results);

 private:
  using Settings = std::array<double, 4>;

  // A kernel that writes the results of one block to `results` and to status_.
  struct Slot {
    Settings settings;
    Buffer<double> results;
    std::unique_ptr<BlockKernel> kernel;
  };

  template <class Make>
  void prepare(Slot& slot, const Settings& settings, size_t columns, Make make);
  template <class Before>
  Status run(Slot& slot, const double* x, size_t count, size_t columns, double* output,
             Before before);
  std::unique_ptr<BlockKernel> variance_kernel(const AnalysisOptions& options, bool single,
                                               double* variance);
  Method objective_method(int kind, size_t m, size_t order, size_t noise_order) const;
  void plan_simulation(const ArfimaProcess& process);

  const size_t n_;
  Slot periodogram_, fracdiff_, whittle_, hac_, mac_, low_frequency_;
  Status status_[kLanes];
  bool flags_[kLanes];
  double given_d_[kLanes], unused_[kLanes];

  Settings objective_settings_;
  std::unique_ptr<Estimator> estimator_;
  size_t parameters_ = 0;
  std::optional<double> log_gain_;  // of the series that is loaded

  ArfimaProcess process_{};
  std::vector<double> ar_, ma_;
  SourcePtr source_;
  std::unique_ptr<Reader> reader_;
};

}  // namespace lmcore
