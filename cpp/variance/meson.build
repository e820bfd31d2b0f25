kernel_sources += files(
  'bartlett.cpp',
  'lag_window.cpp',
  'long_run_variance.cpp',
)
