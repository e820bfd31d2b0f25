kernel_sources += {
  'runtime': files(
    'cache.cpp',
    'parallel.cpp',
  ),
}
