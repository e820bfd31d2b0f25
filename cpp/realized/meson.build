kernel_sources += files(
  'realized.cpp',
)
