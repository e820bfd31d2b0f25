kernel_sources += files(
  'arfima_filter.cpp',
  'autocovariance_models.cpp',
  'circulant.cpp',
  'fast_normals.cpp',
  'forecast_pairs.cpp',
  'processes.cpp',
  'random.cpp',
  'ziggurat.cpp',
)
