#include "forecast/forecaster.hpp"

#include <stdexcept>

#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

// Window l of a group is number first + l * stride, where the origin runs fastest.
struct Places {
  size_t first, stride;

  size_t operator[](size_t l) const { return first + l * stride; }
};

struct ForecastWorker {
  std::unique_ptr<Forecaster> forecaster;
  std::vector<std::unique_ptr<Reader>> readers;
  Buffer<double> storage, results;
  size_t series = -1;  // the first of those at hand
  Rows rows{};
};

// Calls visit(worker, group, places). A group holds consecutive origins of one series if the window
// rolls, and otherwise one origin of consecutive series.
template <class Visit>
void for_each_group(const std::vector<SourcePtr>& data, const ForecastModel& model, Origins origins,
                    size_t workers, Visit visit) {
  const size_t count = data.at(0)->count, n = data[0]->length;
  for (const SourcePtr& source : data) {
    if (source->count != count || source->length != n) throw std::invalid_argument("shapes differ");
  }
  if (origins.first_end < 1 || origins.first_end + origins.count > n + 1) {
    throw std::invalid_argument("an origin lies outside the series");
  }
  const bool rolls = origins.count > 1 && origins.window <= origins.first_end;
  const size_t series_step = rolls ? 1 : model.width, origin_step = rolls ? model.width : 1;
  const size_t origin_groups = ceil_div(origins.count, origin_step);
  const Workload workload = {ceil_div(count, series_step) * origin_groups, 1,
                             model.width * std::min(origins.window, n)};
  for_each_block(workload, workers, [&]() -> BlockTask {
    const auto worker = std::make_shared<ForecastWorker>();
    worker->forecaster = model.make();
    worker->storage.at_least(data.size() * series_step * n);
    for (const SourcePtr& source : data) worker->readers.push_back(source->reader());
    return [&, worker](size_t item, size_t) {
      const size_t series = item / origin_groups * series_step;
      const size_t origin = item % origin_groups * origin_step, end = origins.first_end + origin;
      const size_t held = std::min(series_step, count - series);
      if (std::exchange(worker->series, series) != series) {
        std::vector<const double*> rows;
        for (const auto& reader : worker->readers) {
          const Rows read = reader->read(series, held, &worker->storage[rows.size() * held * n]);
          if (rows.empty()) worker->rows = read;
          rows.push_back(read[0]);
        }
        worker->forecaster->load(rows, n);
      }
      WindowGroup group{rolls ? std::min(origin_step, origins.count - origin) : held,
                        {},
                        {end - std::min(end, origins.window), end}};
      for (size_t l = 0; l < group.count; ++l) {
        group.values[l] = (rolls ? worker->rows[0] + l : worker->rows[l]) + group.first.start;
      }
      visit(*worker, group, Places{series * origins.count + origin, rolls ? 1 : origins.count});
    };
  });
}

// Writes the columns from `column` on, for windows that have just been fitted.
void write_forecasts(ForecastWorker& worker, size_t windows, const Status* fitted, Places places,
                     const Horizons& horizons, size_t column, size_t columns,
                     const ForecastTable& table) {
  const size_t count = horizons.size();
  double *means = worker.results.at_least(2 * windows * count), *errors = means + windows * count;
  if (any_ok(fitted, windows)) {
    worker.forecaster->predict(horizons, means, table.errors ? errors : nullptr);
  }
  for (size_t l = 0; l < windows; ++l) {
    for (size_t k = 0; k < count; ++k, ++means, ++errors) {
      const size_t cell = places[l] * columns + column + k;
      Status status = fitted[l];
      if (status == Status::kOk && !std::isfinite(*means)) status = Status::kOutOfRange;
      table.status[cell] = status;
      table.means[cell] = status == Status::kOk ? *means : kNaN;
      if (!table.errors) continue;
      table.errors[cell] = status != Status::kOk ? kNaN : std::isnan(*errors) ? HUGE_VAL : *errors;
    }
  }
}

}  // namespace

void fit_models(const std::vector<SourcePtr>& data, const ForecastModel& model, size_t horizon,
                size_t workers, double* parameters, Status* status) {
  const size_t n = data.at(0)->length;
  const Horizons horizons = {horizon};
  const auto fit = [&](ForecastWorker& worker, const WindowGroup& group, Places series) {
    worker.forecaster->fit(group, horizons, status + series[0]);
    for (size_t l = 0; l < group.count; ++l) {
      double* row = parameters + series[l] * model.parameters;
      const bool sound = status[series[l]] == Status::kOk;
      std::fill_n(row, model.parameters, sound ? 0 : kNaN);
      if (sound) worker.forecaster->save(l, row);
    }
  };
  for_each_group(data, model, {n, 1, n}, workers, fit);
}

void forecast(const std::vector<SourcePtr>& data, const ForecastModel& model, Origins origins,
              const Horizons& horizons, const double* parameters, size_t workers,
              const ForecastTable& table) {
  const size_t columns = horizons.size();
  if (!columns) throw std::invalid_argument("no horizon");
  const auto run = [&](ForecastWorker& worker, const WindowGroup& group, Places places) {
    Status fitted[kLanes];
    for (size_t k = 0; model.direct && k < columns; ++k) {
      const Horizons one = {horizons[k]};
      worker.forecaster->fit(group, one, fitted);
      write_forecasts(worker, group.count, fitted, places, one, k, columns, table);
      poll_interrupt();
    }
    if (model.direct) return;
    if (parameters) {
      Rows rows{};
      for (size_t l = 0; l < group.count; ++l) {
        rows[l] = parameters + places[l] * model.parameters;
        fitted[l] = std::isnan(*rows[l]) ? Status::kNoForecast : Status::kOk;
      }
      if (any_ok(fitted, group.count)) {
        worker.forecaster->restore(group, horizons, rows);
      }
    } else {
      worker.forecaster->fit(group, horizons, fitted);
    }
    write_forecasts(worker, group.count, fitted, places, horizons, 0, columns, table);
  };
  for_each_group(data, model, origins, workers, run);
}

}  // namespace lmcore
