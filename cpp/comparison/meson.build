kernel_sources += files(
  'bootstrap_tests.cpp',
  'conditional_tests.cpp',
  'loss_set.cpp',
  'pooled_tests.cpp',
  'resampling.cpp',
)
