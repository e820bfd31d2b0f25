#include "forecaster.hpp"

#include <stdexcept>

#include "parallel.hpp"

namespace lmcore {
namespace {

// Calls visit(forecaster, item, window), where the origin runs fastest through the items.
template <class Visit>
void for_each_window(const std::vector<SourcePtr>& data, const ForecastModel& model,
                     Origins origins, size_t workers, Visit visit) {
  const size_t count = data.at(0)->count, n = data[0]->length;
  for (const SourcePtr& source : data) {
    if (source->count != count || source->length != n) throw std::invalid_argument("shapes differ");
  }
  if (origins.first_end < 1 || origins.first_end + origins.count > n + 1) {
    throw std::invalid_argument("an origin lies outside the series");
  }
  struct Worker {
    std::unique_ptr<Forecaster> forecaster;
    Buffer<double> storage;
    std::vector<std::unique_ptr<Reader>> readers = {};
    size_t series = -1;
  };
  const size_t cost = std::min(origins.window, n);
  for_each_block({count * origins.count, 1, cost}, workers, [&]() -> BlockTask {
    const auto worker =
        std::make_shared<Worker>(Worker{model.make(), Buffer<double>(data.size() * n)});
    for (const SourcePtr& source : data) worker->readers.push_back(source->reader());
    return [&, worker](size_t item, size_t) {
      const size_t series = item / origins.count, end = origins.first_end + item % origins.count;
      if (std::exchange(worker->series, series) != series) {
        std::vector<const double*> rows;
        for (const auto& reader : worker->readers) {
          rows.push_back(reader->read(series, 1, &worker->storage[rows.size() * n])[0]);
        }
        worker->forecaster->load(rows, n);
      }
      visit(*worker->forecaster, item, Window{end - std::min(end, origins.window), end});
    };
  });
}

}  // namespace

void fit_models(const std::vector<SourcePtr>& data, const ForecastModel& model, size_t horizon,
                size_t workers, double* parameters, Status* status) {
  const size_t n = data.at(0)->length;
  for_each_window(data, model, {n, 1, n}, workers,
                  [&](Forecaster& forecaster, size_t series, Window window) {
                    double* row = parameters + series * model.parameters;
                    status[series] = forecaster.fit(window, horizon);
                    std::fill_n(row, model.parameters, status[series] == Status::kOk ? 0 : kNaN);
                    if (status[series] == Status::kOk) forecaster.save(row);
                  });
}

void forecast(const std::vector<SourcePtr>& data, const ForecastModel& model, Origins origins,
              const Horizons& horizons, const double* parameters, size_t workers,
              const ForecastTable& table) {
  const size_t count = horizons.size();
  if (!count) throw std::invalid_argument("no horizon");
  for_each_window(
      data, model, origins, workers, [&](Forecaster& forecaster, size_t item, Window window) {
        const auto predict = [&](Status fitted, const Horizons& some, size_t first) {
          double *means = table.means + first,
                 *errors = table.errors ? table.errors + first : nullptr;
          if (fitted == Status::kOk) forecaster.predict(some, means, errors);
          for (size_t k = 0; k < some.size(); ++k) {
            const bool overflow = fitted == Status::kOk && !std::isfinite(means[k]);
            table.status[first + k] = overflow ? Status::kOutOfRange : fitted;
            if (table.status[first + k] == Status::kOk) continue;
            means[k] = kNaN;
            if (errors) errors[k] = kNaN;
          }
        };
        if (model.direct) {
          for (size_t k = 0; k < count; ++k) {
            predict(forecaster.fit(window, horizons[k]), {horizons[k]}, item * count + k);
            poll_interrupt();
          }
        } else if (parameters) {
          const double* row = parameters + item * model.parameters;
          const bool fitted = !std::isnan(row[0]);
          if (fitted) forecaster.restore(window, row);
          predict(fitted ? Status::kOk : Status::kNoForecast, horizons, item * count);
        } else {
          predict(forecaster.fit(window, 1), horizons, item * count);
        }
      });
}

}  // namespace lmcore
