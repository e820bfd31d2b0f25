kernel_sources += files(
  'cache.cpp',
  'parallel.cpp',
)
