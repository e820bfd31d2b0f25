kernel_sources += files(
  'array_source.cpp',
  'centred.cpp',
  'loss.cpp',
  'pairs.cpp',
  'series_task.cpp',
  'source.cpp',
)
