kernel_sources += files(
  'bootstrap_tests.cpp',
  'conditional_tests.cpp',
  'history.cpp',
  'loss_profile.cpp',
  'loss_ratio.cpp',
  'loss_set.cpp',
  'one_forecast.cpp',
  'outlook.cpp',
  'outlook_models.cpp',
  'pooled_tests.cpp',
  'resampling.cpp',
)
