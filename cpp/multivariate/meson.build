kernel_sources += files(
  'fourier.cpp',
  'system_whittle.cpp',
  'varma.cpp',
)
