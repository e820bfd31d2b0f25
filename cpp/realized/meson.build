kernel_sources += {
  'realized': files(
    'realized.cpp',
  ),
}
