// What all forecasting models share, and the loop over series and forecast origins.
#pragma once

#include <vector>

#include "centred.hpp"

namespace lmcore {

// Observations start .. end - 1. Nothing from `end` on may affect a result.
struct Window {
  size_t start, end;

  size_t size() const { return end - start; }
};

// Rising numbers of steps ahead.
using Horizons = std::vector<size_t>;

// One object per thread.
class Forecaster {
 public:
  virtual ~Forecaster() = default;
  // Row 0 is the series, and the others are its regressors. They stay valid until the next call.
  virtual void load(const std::vector<const double*>& rows, size_t) { y_ = rows[0]; }
  // Only a direct model depends on the horizon.
  virtual Status fit(Window window, size_t horizon) = 0;
  // These two use the units of the data. restore() has the effect of the fit() that was saved.
  virtual void save(double* parameters) const = 0;
  virtual void restore(Window window, const double* parameters) = 0;
  // `errors`, the standard deviations of the forecast errors, may be null.
  virtual void predict(const Horizons& horizons, double* means, double* errors) = 0;

 protected:
  Centred centred(Window window) const { return centre(y_ + window.start, window.size()); }

  const double* y_ = nullptr;
};

struct ForecastModel {
  size_t parameters;
  bool direct;  // fitted anew for each horizon
  std::function<std::unique_ptr<Forecaster>()> make;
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
