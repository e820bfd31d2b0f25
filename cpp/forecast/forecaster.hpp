// What all forecasting models share, and the loop over series and forecast origins.
#pragma once

#include <vector>

#include "series/centred.hpp"

namespace lmcore {

// Observations start .. end - 1. Nothing from `end` on may affect a result.
struct Window {
  size_t start, end;

  size_t size() const { return end - start; }
};

// Windows of equal length, from one series or from several.
struct WindowGroup {
  size_t count;
  Rows values;
  Window first;  // where the first lies in its series
};

// Rising numbers of steps ahead.
using Horizons = std::vector<size_t>;

// Takes up to ForecastModel::width windows at a time. One object per thread.
class Forecaster {
 public:
  virtual ~Forecaster() = default;
  // The series of the first window and then its regressors. They stay valid until the next call.
  virtual void load(const std::vector<const double*>&, size_t) {}
  // Only a direct model depends on the horizon.
  virtual void fit(const WindowGroup& group, const Horizons& horizons, Status* status) = 0;
  // These two use the units of the data. restore() has the effect of the fit() that was saved.
  virtual void save(size_t window, double* parameters) const = 0;
  virtual void restore(const WindowGroup& group, const Horizons& horizons,
                       const Rows& parameters) = 0;
  // A row for each window. `errors`, the standard deviations of the forecast errors, may be null.
  virtual void predict(const Horizons& horizons, double* means, double* errors) = 0;
};

// A model that takes one window at a time.
class WindowForecaster : public Forecaster {
 public:
  void load(const std::vector<const double*>& rows, size_t) override { y_ = rows[0]; }
  void fit(const WindowGroup& group, const Horizons& horizons, Status* status) final {
    *status = fit_window(group.first, horizons[0]);
  }
  void restore(const WindowGroup& group, const Horizons&, const Rows& parameters) final {
    restore_window(group.first, parameters[0]);
  }

 protected:
  virtual Status fit_window(Window window, size_t horizon) = 0;
  virtual void restore_window(Window window, const double*) { fit_window(window, 1); }

  Centred centred(Window window) const { return centre(y_ + window.start, window.size()); }

  const double* y_ = nullptr;
};

struct ForecastModel {
  size_t parameters;
  std::function<std::unique_ptr<Forecaster>()> make;
  bool direct = false;  // fitted anew for each horizon
  size_t width = 1;
};

// Origins first_end, first_end + 1, ..., each with the last `window` observations or all there are.
struct Origins {
  size_t first_end, count, window;
};

// Fits each whole series, and writes its parameters.
void fit_models(const std::vector<SourcePtr>& data, const ForecastModel& model, size_t horizon,
                size_t workers, double* parameters, Status* status);

// One element for each series, origin and horizon. `errors` may be null.
struct ForecastTable {
  double *means, *errors;
  Status* status;
};

// With `parameters`, a row for each series from fit_models(), the models are not fitted again.
void forecast(const std::vector<SourcePtr>& data, const ForecastModel& model, Origins origins,
              const Horizons& horizons, const double* parameters, size_t workers,
              const ForecastTable& table);

}  // namespace lmcore
