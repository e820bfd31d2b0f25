kernel_sources += files(
  'array_source.cpp',
  'centred.cpp',
  'loss.cpp',
  'series_task.cpp',
  'source.cpp',
)
