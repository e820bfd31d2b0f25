#include "estimators/estimator.hpp"

#include <stdexcept>

#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

class OneByOne : public BlockKernel {
 public:
  OneByOne(const Method& method, const EstimateTable& table)
      : method_(method), table_(table), estimator_(method.estimator()) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    for (size_t l = 0; l < count; ++l) {
      const Centred series = centre(rows[l], method_.n);
      const bool sound = series.status == Status::kOk;
      if (sound) estimator_->load(series, first + l);
      size_t row = (first + l) * method_.bandwidths.size();
      for (const size_t m : method_.bandwidths) {
        const Estimate found =
            sound ? estimator_->fit(m, table_.details_of(row)) : Estimate::failure(series.status);
        table_.write(row++, found, std::log(series.gain));
      }
    }
  }

 private:
  const Method& method_;
  EstimateTable table_;
  std::unique_ptr<Estimator> estimator_;
};

void require_length(const Source& source, const Method& method) {
  if (source.length != method.n) throw std::invalid_argument("the method is for another length");
}

}  // namespace

void EstimateTable::write(size_t row, const Estimate& estimate, double log_gain) const {
  double* shared = details_of(row) - kShared;
  const bool sound = estimate.status == Status::kOk;
  shared[0] = estimate.d, shared[1] = estimate.se, shared[2] = estimate.objective - 2 * log_gain;
  if (!sound) std::fill_n(shared, kShared + details, kNaN);
  at_bound[row] = sound && estimate.at_bound;
  converged[row] = sound && estimate.converged;
  status[row] = estimate.status;
  if (rivals) rivals[row] = sound ? estimate.rival : kNaN;
}

std::unique_ptr<BlockKernel> estimate_kernel(const Method& method, const EstimateTable& table,
                                             bool single) {
  if (method.in_lanes) return method.in_lanes(table, single);
  return std::make_unique<OneByOne>(method, table);
}

void estimate(const Source& source, const Method& method, bool single, size_t workers,
              const EstimateTable& table) {
  require_length(source, method);
  for_each_block(source, workers, [&] { return estimate_kernel(method, table, single); });
}

double objective_in_data_units(Estimator& estimator, size_t m, const double* point, size_t size,
                               double log_gain, double* gradient) {
  const double value =
      std::abs(point[0]) > kWidestBound ? HUGE_VAL : estimator.objective(m, point, gradient);
  if (value < HUGE_VAL) return value - 2 * log_gain;
  if (gradient) std::fill_n(gradient, size, kNaN);
  return HUGE_VAL;
}

SeriesObjective::SeriesObjective(const Source& source, const Method& method)
    : parameters(method.parameters), m_(method.bandwidths[0]), estimator_(method.estimator()) {
  require_length(source, method);
  if (source.count != 1) throw std::invalid_argument("an objective takes one series");
  Buffer<double> storage(method.n);
  const Centred series = centre(source.reader()->read(0, 1, storage.data())[0], method.n);
  status_ = series.status, log_gain_ = std::log(series.gain);
  if (status_ == Status::kOk) estimator_->load(series, 0);
}

double SeriesObjective::operator()(const double* point, double* gradient) {
  if (status_ != Status::kOk) throw std::invalid_argument("the series has no objective");
  poll_interrupt();
  return objective_in_data_units(*estimator_, m_, point, parameters, log_gain_, gradient);
}

}  // namespace lmcore
