kernel_sources += files(
  'arfima_forecaster.cpp',
  'ets.cpp',
  'ets_likelihood.cpp',
  'flat_model.cpp',
  'forecaster.cpp',
  'har.cpp',
  'linear_models.cpp',
)
