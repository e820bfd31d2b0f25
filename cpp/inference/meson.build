kernel_sources += {
  'inference': files(
    'memory_and_variance.cpp',
  ),
}
