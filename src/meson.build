binding_sources = files(
  'capi.cpp',
  'diagnostics.cpp',
  'distributions.cpp',
  'estimators.cpp',
  'forecast.cpp',
  'inference.cpp',
  'module.cpp',
  'realized.cpp',
  'series.cpp',
  'simulate.cpp',
  'spectral.cpp',
  'variance.cpp',
)
