kernel_sources += files(
  'exponential_sum.cpp',
  'minimise.cpp',
  'power_law.cpp',
  'power_sums.cpp',
)
