kernel_sources += files(
  'low_frequency.cpp',
  'low_frequency_models.cpp',
  'memory_and_variance.cpp',
)
