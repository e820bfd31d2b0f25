kernel_sources += {
  'series': files(
    'array_source.cpp',
    'centred.cpp',
    'loss.cpp',
    'series_task.cpp',
    'source.cpp',
  ),
}
