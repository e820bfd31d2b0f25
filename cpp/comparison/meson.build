kernel_sources += files(
  'bootstrap_tests.cpp',
  'conditional_tests.cpp',
  'loss_set.cpp',
  'one_forecast.cpp',
  'pooled_tests.cpp',
  'resampling.cpp',
)
