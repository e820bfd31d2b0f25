kernel_sources += files(
  'memory_and_variance.cpp',
)
