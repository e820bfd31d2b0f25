kernel_sources += files(
  'fgn_whittle.cpp',
  'partial_sum_tests.cpp',
  'scaling.cpp',
)
